// Gives meaning to the bytes that the kernel collected for a leaf, a whole column at a time.
import { isAscii } from "node:buffer";
import { columnFromValues, isExact, isValid, type Column, type DataType } from "@headrace/core/plugin";
import type { Leaf } from "../mapping/leaves.js";

import { readText } from "../values/standard.js";
import { MAX_GROWTH, type TextWriter } from "../values/telecom.js";

const LEAST_ROUNDED_BYTES = "hhmmss.ffffff".length;

/** Hears of a row whose bytes are not a value of the leaf's type. Its cell is null. */
export type OnInvalid = (row: number, bytes: Uint8Array) => void;

export function convertLeaf(leaf: Exclude<Leaf, { by: "json" }>, raw: Column, onInvalid: OnInvalid): Column {
  switch (leaf.by) {
    case "text":
      return isAscii(raw.values as Uint8Array) ? raw : readValues("string", readText, raw, onInvalid);
    case "value":
      return (leaf.isPlainBits && splitBits(raw)) || readValues(leaf.type, leaf.read, raw, onInvalid);
    case "writer":
      return writeTexts(leaf.write, raw, onInvalid);
  }
}

export function cellBytes({ values, offsets }: Column, row: number): Buffer {
  return Buffer.from(values!.buffer, values!.byteOffset + offsets![row], offsets![row + 1] - offsets![row]);
}

/** The rows of a column of times whose text has digits below the microsecond. */
export function roundedTimes(raw: Column, times: Column): number[] {
  const rows: number[] = [];
  for (let row = 0; row < raw.length; row++) {
    const isLong = raw.offsets![row + 1] - raw.offsets![row] > LEAST_ROUNDED_BYTES;
    if (isLong && isValid(times, row) && !isExact("timestamp", cellBytes(raw, row).toString("latin1"), 0n))
      rows.push(row);
  }
  return rows;
}

/** The rows whose values were read by a guess. */
export function doubtfulRows({ doubt }: Leaf, raw: Column, converted: Column): number[] {
  const rows: number[] = [];
  for (let row = 0; doubt && row < raw.length; row++)
    if (isValid(converted, row) && doubt(cellBytes(raw, row))) rows.push(row);
  return rows;
}

function readValues(type: DataType, read: (bytes: Buffer) => unknown, raw: Column, onInvalid: OnInvalid): Column {
  const values = Array.from({ length: raw.length }, (_, row) => {
    const value = isValid(raw, row) ? read(cellBytes(raw, row)) : null;
    if (value === undefined) onInvalid(row, cellBytes(raw, row));
    return value;
  });
  return columnFromValues("", type, values, { onMisfit: ({ row }) => onInvalid(row, cellBytes(raw, row)) });
}

/** Takes the count of unused bits off each value. Undefined if one is unusual. */
function splitBits(raw: Column): Column | undefined {
  const { length, validity } = raw;
  const from = raw.values as Uint8Array;
  const starts = raw.offsets!;
  const bytes = new Uint8Array(from.length);
  const offsets = new Int32Array(length + 1);
  const counts = new Int32Array(length);
  for (let row = 0, to = 0; row < length; offsets[++row] = to) {
    if (!isValid(raw, row)) continue;
    const start = starts[row];
    const end = starts[row + 1];
    const count = 8 * (end - start - 1) - from[start];
    if (end === start || from[start] > 7 || count < 0 || count >= 2 ** 31) return undefined;
    counts[row] = count;
    for (let at = start + 1; at < end; at++) bytes[to++] = from[at];
  }
  const values = bytes.subarray(0, offsets[length]);
  return {
    length,
    validity,
    children: [
      { length, validity, offsets, values },
      { length, validity, values: counts },
    ],
  };
}

let scratch = new Uint8Array(0);

function writeTexts(write: TextWriter, raw: Column, onInvalid: OnInvalid): Column {
  const { length, validity } = raw;
  const from = raw.values as Uint8Array;
  const starts = raw.offsets!;
  const room = MAX_GROWTH * (from.length + length);
  const to = scratch.length >= room ? scratch : (scratch = new Uint8Array(room));
  const offsets = new Int32Array(length + 1);
  for (let row = 0, at = 0; row < length; offsets[++row] = at) {
    if (!(validity![row >> 3] & (1 << (row & 7)))) continue;
    const end = write(from, starts[row], starts[row + 1], to, at);
    if (end >= 0) at = end;
    else {
      validity![row >> 3] &= ~(1 << (row & 7));
      onInvalid(row, cellBytes(raw, row));
    }
  }
  return { length, validity, values: to.slice(0, offsets[length]), offsets };
}
