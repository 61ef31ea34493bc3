// Seeded tables of nested schemas, nulls and awkward values, for other engines to read back.
//
// A cell is null, a boolean, an array for a list or a struct, or text: the digits of an integer, a date, a time or an
// unscaled decimal, and the hex of a string, a binary or a float's big-endian bytes.
import { field, isArray, isDecimal, isStruct } from "headrace";
import { isValid, storedReader } from "headrace/plugin";

const BITS = { byte: 8, short: 16, int: 32, long: 64, date: 32, timestamp: 64 };
const DECIMALS = [1, 9, 10, 18, 19, 38].map((precision) => ({ kind: "decimal", precision, scale: precision >> 1 }));
const LEAVES = [...Object.keys(BITS), "boolean", "float", "double", "string", "binary", ...DECIMALS];
const FLOATS = [0, -0, 1.5, -1e-40, 3e38, Infinity, -Infinity];
const TEXTS = [
  "",
  " ",
  "\0",
  "a",
  "ab",
  "é",
  "\u{10ffff}",
  "\ud7ff",
  "日本語".repeat(40),
  "z".repeat(256),
  "~".repeat(257),
];
const ARRAYS = { byte: Int8Array, short: Int16Array, int: Int32Array, date: Int32Array };

const hex = (value) => Buffer.from(value).toString("hex");
const times = (length, make) => Array.from({ length }, (_, index) => make(index));

function floatHex(type, value) {
  const bytes = Buffer.alloc(type === "float" ? 4 : 8);
  bytes[type === "float" ? "writeFloatBE" : "writeDoubleBE"](value);
  return hex(bytes);
}

const floatOf = (type, cell) => Buffer.from(cell, "hex")[type === "float" ? "readFloatBE" : "readDoubleBE"]();

class Generator {
  constructor(seed) {
    this.state = seed * 7919 + 1;
  }

  below(bound) {
    this.state = (this.state * 48271) % 2147483647;
    return this.state % bound;
  }

  pick(choices) {
    return choices[this.below(choices.length)];
  }

  type(depth) {
    const shape = depth === 0 ? "leaf" : this.pick(["leaf", "array", "struct"]);
    if (shape === "leaf") return this.pick(LEAVES);
    if (shape === "array") return { kind: "array", element: this.type(depth - 1) };
    return { kind: "struct", fields: times(1 + this.below(3), (n) => field(`f${n}`, this.type(depth - 1))) };
  }

  /** Makes a column's cells: with no nulls, few or all; of few values, many or any; mixed or in runs. */
  cells(type) {
    const nullPercent = this.pick([0, 0, 3, 50, 97, 100]);
    const runLength = this.pick([1, 1, 5, 150]);
    const present = isArray(type) ? this.lists(type) : isStruct(type) ? this.structs(type) : this.leaves(type);
    let cell;
    let left = 0;
    return () => {
      if (left-- > 0) return cell;
      left = this.below(runLength);
      return (cell = this.below(100) < nullPercent ? null : present());
    };
  }

  lists({ element }) {
    const next = this.cells(element);
    return () => times(this.pick([0, 1, 1, 2, 3]), next);
  }

  structs({ fields }) {
    const members = fields.map(({ type }) => this.cells(type));
    return () => members.map((next) => next());
  }

  leaves(type) {
    const hasNaN = this.below(3) === 0;
    const few = times(this.pick([0, 0, 1, 2, 17, 300]), () => this.leaf(type, hasNaN));
    return () => (few.length > 0 ? this.pick(few) : this.leaf(type, hasNaN));
  }

  leaf(type, hasNaN) {
    const isAwkward = this.below(8) === 0;
    if (type === "boolean") return this.below(2) === 0;
    if (type === "string")
      return hex(isAwkward ? this.pick(TEXTS) : `key ${this.below(1e6)}`.repeat(1 + this.below(4)));
    if (type === "binary")
      return hex(times(this.pick([0, 1, 7, 17, isAwkward ? 300 : 9]), () => this.pick([0, 0x7f, 0x80, 0xff, 0xff])));
    if (type === "float" || type === "double")
      return floatHex(type, isAwkward ? this.pick(hasNaN ? [NaN, ...FLOATS] : FLOATS) : this.below(1e6) / 7 - 7e4);
    // DuckDB takes the very ends of a date's or a time's range for infinities.
    const most = isDecimal(type) ? 10n ** BigInt(type.precision) - 1n : 2n ** BigInt(BITS[type] - 1) - 1n;
    const size = isAwkward
      ? most >> BigInt(type === "date" || type === "timestamp")
      : BigInt(this.below(1e9)) ** 4n % most;
    return String(this.below(2) === 0 ? size : -size);
  }
}

/** Every type of leaf has a column of its own, and nested columns follow. */
export function generateTable(seed, rowCount) {
  const generator = new Generator(seed);
  const types = [...LEAVES, ...times(6, () => generator.type(4))];
  const schema = { fields: types.map((type, index) => field(`c${index}`, type)) };
  return { schema, rows: times(rowCount, generator.structs(schema)) };
}

/** Lays cells out as Arrow allows, and no more tidily: offsets start above zero, and a null hides another cell. */
function columnOf(type, cells) {
  const { length } = cells;
  const decoy = cells.find((cell) => cell !== null) ?? null;
  const filled = cells.map((cell) => cell ?? decoy);
  const bits = (isSet) => {
    const bitmap = new Uint8Array((length + 7) >> 3).fill(0xff);
    cells.forEach((_, row) => (bitmap[row >> 3] ^= Number(!isSet(row)) << (row & 7)));
    return bitmap;
  };
  const column = { length, validity: cells.includes(null) ? bits((row) => cells[row] !== null) : undefined };
  const offsetsOf = (parts) => {
    let end = 0;
    return Int32Array.from(parts, (part) => (end += part.length));
  };
  if (isStruct(type)) {
    const childOf = (member, index) =>
      columnOf(
        member.type,
        filled.map((cell) => cell?.[index] ?? null),
      );
    return { ...column, children: type.fields.map(childOf) };
  }
  if (isArray(type)) {
    const lists = [[null], ...filled.map((cell) => cell ?? [])];
    return { ...column, offsets: offsetsOf(lists), children: [columnOf(type.element, lists.flat())] };
  }
  if (type === "string" || type === "binary") {
    const parts = ["2a", ...filled].map((cell) => Buffer.from(cell ?? "", "hex"));
    return { ...column, offsets: offsetsOf(parts), values: new Uint8Array(Buffer.concat(parts)) };
  }
  return { ...column, values: type === "boolean" ? bits((row) => filled[row]) : numbersOf(type, filled) };
}

function numbersOf(type, cells) {
  if (type === "float" || type === "double")
    return (type === "float" ? Float32Array : Float64Array).from(cells, (cell) => (cell ? floatOf(type, cell) : 0));
  const numbers = cells.map((cell) => BigInt(cell ?? 0));
  if (isDecimal(type)) return BigUint64Array.from(numbers.flatMap((number) => [number, number >> 64n]));
  return ARRAYS[type]?.from(numbers, Number) ?? BigInt64Array.from(numbers);
}

/** A source of a table, in batches of uneven sizes. */
export function sourceOf({ schema, rows }) {
  return {
    apiVersion: 1,
    name: "table",
    inferSchema: () => ({ schema }),
    planPartitions: () => ({ partitions: [0] }),
    async *readPartition() {
      for (let start = 0, size = 1; start < rows.length; start += size, size = size * 7 + 2) {
        const some = rows.slice(start, start + size);
        const columns = schema.fields.map(({ type }, index) =>
          columnOf(
            type,
            some.map((row) => row[index]),
          ),
        );
        yield { schema, numRows: some.length, columns };
      }
    },
  };
}

/** A format that writes each batch as JSON: its rows, as cells. */
export const cellsFormat = {
  ...sourceOf({}),
  name: "cells",
  writer: {
    extensions: [".cells"],
    createEncoder: (schema) => ({
      encode: ({ numRows, columns }) =>
        Buffer.from(JSON.stringify(times(numRows, cellReader({ kind: "struct", ...schema }, { children: columns })))),
    }),
  },
};

function cellReader(type, column) {
  const read = presentReader(type, column);
  return (row) => (isValid(column, row) ? read(row) : null);
}

function presentReader(type, column) {
  const { offsets, children } = column;
  if (isStruct(type)) {
    const members = type.fields.map((member, index) => cellReader(member.type, children[index]));
    return (row) => members.map((read) => read(row));
  }
  if (isArray(type)) {
    const element = cellReader(type.element, children[0]);
    return (row) => times(offsets[row + 1] - offsets[row], (index) => element(offsets[row] + index));
  }
  const read = storedReader(type, column);
  if (type === "float" || type === "double") return (row) => floatHex(type, read(row));
  if (type === "string" || type === "binary") return (row) => hex(read(row));
  return type === "boolean" ? read : (row) => String(read(row));
}

/** Each leaf's type, and its entries in some rows: its values, and a null for each null or empty list on the way. */
export function leavesOf(type, cells) {
  if (isArray(type))
    return leavesOf(
      type.element,
      cells.flatMap((cell) => (cell?.length ? cell : [null])),
    );
  if (!type.fields) return [{ type, entries: cells }];
  return type.fields.flatMap((member, index) =>
    leavesOf(
      member.type,
      cells.map((cell) => cell?.[index] ?? null),
    ),
  );
}

/** A value that JavaScript orders as Parquet orders the cell. */
export function sortKey(type, cell) {
  if (type === "float" || type === "double") return floatOf(type, cell);
  return type === "string" || type === "binary" || type === "boolean" ? cell : BigInt(cell);
}
