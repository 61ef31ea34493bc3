import { columnFromValues, valueConverter, type Column, type Field, type Misfit, type Zone } from "@headrace/core";
import type { CellReader } from "./cells.js";
import { cellText, NULL, type Grid } from "./grid.js";
import { PLAIN_READERS, type PlainReader } from "./plain.js";

/** How to read one column. */
export interface ColumnPlan {
  readonly field: Field;
  readonly read?: CellReader;
  /** Whether an option or a habit gives the usual forms of values another meaning. */
  readonly unusual: boolean;
  readonly zone: Zone;
}

export function buildColumn(
  grid: Grid,
  position: number,
  plan: ColumnPlan,
  onMisfit: (misfit: Misfit) => void,
): Column {
  const {
    field: { name, type },
    read,
    zone,
  } = plan;
  if (type === "string") return copyStrings(grid, position);
  const text = (row: number): string | null => cellText(grid, row * grid.width + position);
  const value = (row: number): unknown => {
    const cell = text(row);
    return cell === null || (cell.trim() === "" && type !== "binary") ? null : read ? read(cell) : cell;
  };
  const plain = typeof type === "string" && !plan.unusual ? PLAIN_READERS[type] : undefined;
  if (!plain) {
    const values = Array.from({ length: grid.rows }, (_, row) => value(row));
    return columnFromValues(name, type, values, {
      zone,
      onMisfit: (misfit) => onMisfit(misfit.name === name ? { ...misfit, value: text(misfit.row) } : misfit),
    });
  }
  const convert = valueConverter(type as "int", zone);
  return readPlain(grid, position, type as string, plain, (row) => {
    const given = value(row);
    const stored = given === null ? undefined : convert(given);
    if (given !== null && stored === undefined) onMisfit({ row, name, type, value: text(row) });
    return stored as number | bigint | boolean | undefined;
  });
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
