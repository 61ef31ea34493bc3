import { columnFromValues, isDecimal, isExact, isValid, noteMisfits, noteRounded, quoted } from "@headrace/core/plugin";
import { valueConverter, type Column, type DataType, type Field, type RecordNotes, type Zone } from "@headrace/core";
import type { CellReader } from "./cells.js";
import { cellText, NULL, type Grid } from "./grid.js";
import { PLAIN_READERS, type PlainReader } from "./plain.js";

/** A leading zero or a plus sign, which marks a code or a telephone number. */
const CODE = /^\s*(?:\+[\d.]|-?0\d)/;

/** How to read one column. */
export interface ColumnPlan {
  readonly field: Field;
  readonly read?: CellReader;
  /** Whether an option or a habit gives the usual forms of values another meaning. */
  readonly unusual: boolean;
  /** Whether the type is a guess from some of the values, and not the user's word. */
  readonly isInferred: boolean;
  readonly zone: Zone;
}

/** The grid's first row is the block's record `first`. */
export function buildColumn(grid: Grid, position: number, plan: ColumnPlan, notes: RecordNotes, first: number): Column {
  const { read, zone } = plan;
  const { name, type } = plan.field;
  if (type === "string") return copyStrings(grid, position);
  const onMisfit = noteMisfits(notes, first);
  const onRounded = noteRounded(notes, first);
  const text = (row: number): string | null => cellText(grid, row * grid.width + position);
  const value = (row: number): unknown => {
    const cell = text(row);
    return cell === null || (cell.trim() === "" && type !== "binary") ? null : read ? read(cell) : cell;
  };
  const mayHoldCodes = plan.isInferred && isNumber(type);
  const noteCode = (row: number): void => {
    const cell = text(row)!;
    if (!CODE.test(cell)) return;
    notes.lost(first + row, "changed-value", () => ({
      name,
      value: cell,
      message: `${quoted(cell)} in ${quoted(name)} was read as a number, which drops its leading zero or sign`,
      remedy: "Leave out samplingRatio, or make the column a string in a schema.",
    }));
  };

  const plain = typeof type === "string" && !plan.unusual ? PLAIN_READERS[type] : undefined;
  if (!plain) {
    const values = Array.from({ length: grid.rows }, (_, row) => value(row));
    const column = columnFromValues(name, type, values, {
      zone,
      onMisfit: (misfit) => onMisfit(misfit.name === name ? { ...misfit, value: text(misfit.row) } : misfit),
      onRounded,
    });
    for (let row = 0; row < grid.rows; row++) {
      const given = values[row];
      if (mayHoldCodes && isValid(column, row)) noteCode(row);
      // A pattern has turned the text into microseconds already.
      if (typeof given === "bigint" && !isExact(type, text(row), given))
        onRounded({ row, name, type, value: text(row) });
    }
    return column;
  }
  const convert = valueConverter(type as "int", zone);
  return readPlain(grid, position, type as string, plain, (row) => {
    const given = value(row);
    if (given === null) return undefined;
    const stored = convert(given);
    if (stored === undefined) onMisfit({ row, name, type, value: text(row) });
    else if (!isExact(type, given, stored)) onRounded({ row, name, type, value: text(row) });
    else if (mayHoldCodes) noteCode(row);
    return stored as number | bigint | boolean | undefined;
  });
}

function isNumber(type: DataType): boolean {
  return type === "int" || type === "long" || type === "double" || isDecimal(type);
}

function copyStrings({ rows: length, width, bytes, starts, ends }: Grid, position: number): Column {
  const validity = new Uint8Array((length + 7) >> 3);
  const offsets = new Int32Array(length + 1);
  for (let row = 0, cell = position; row < length; row++, cell += width)
    offsets[row + 1] = offsets[row] + (starts[cell] === NULL ? 0 : ends[cell] - starts[cell]);
  const values = new Uint8Array(offsets[length]);
  for (let row = 0, cell = position, to = 0; row < length; row++, cell += width) {
    if (starts[cell] === NULL) continue;
    validity[row >> 3] |= 1 << (row & 7);
    for (let from = starts[cell], end = ends[cell]; from < end;) values[to++] = bytes[from++];
  }
  return { length, validity, offsets, values };
}

function readPlain(
  { rows: length, width, bytes, starts, ends }: Grid,
  position: number,
  type: string,
  plain: PlainReader,
  otherwise: (row: number) => number | bigint | boolean | undefined,
): Column {
  const validity = new Uint8Array((length + 7) >> 3);
  const values =
    type === "boolean"
      ? new Uint8Array(validity.length)
      : new (type === "long" ? BigInt64Array : type === "double" ? Float64Array : Int32Array)(length);
  for (let row = 0, cell = position; row < length; row++, cell += width) {
    if (starts[cell] === NULL) continue;
    const number = plain(bytes, starts[cell], ends[cell]);
    const value = Number.isNaN(number) ? otherwise(row) : number;
    if (value === undefined) continue;
    validity[row >> 3] |= 1 << (row & 7);
    if (type === "boolean") (values as Uint8Array)[row >> 3] |= Number(value) << (row & 7);
    else values[row] = type === "long" ? BigInt(value) : (value as number);
  }
  return { length, validity, values };
}
