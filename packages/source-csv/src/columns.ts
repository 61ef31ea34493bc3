import { nullColumns, valueConverter } from "@headrace/core";
import type { Column, DataType, Field, RecordNotes, Zone } from "@headrace/core";
import type { FilledColumn } from "@headrace/core/kernel";
import { columnFromValues, isDecimal, isExact, isValid, noteMisfits, noteRounded, quoted } from "@headrace/core/plugin";
import type { CellReader, Habit } from "./cells.js";
import type { Grid } from "./grid.js";
import type { CsvOptions } from "./options.js";

/** A leading zero or a plus sign, which marks a code or a telephone number. */
const CODE = /^\s*(?:\+[\d.]|-?0\d)/;

/** How to read one column. */
export interface ColumnPlan {
  readonly field: Field;
  /** Its place in the records, which may be past their end. */
  readonly position: number;
  readonly read?: CellReader;
  /** Whether the kernel may read the usual forms of its values. */
  readonly isPlain: boolean;
  /** Whether the type is a guess from some of the values, and not the user's word. */
  readonly isInferred: boolean;
  readonly zone: Zone;
}

/** Where to say what is wrong with a grid, whose first row is the block's record `first`. */
interface GridNotes {
  readonly notes: RecordNotes;
  readonly first: number;
}

/** The text of a column's cell, by row. */
type Texts = (row: number) => string | null;

/** False for the rarer types, and where an option or a habit gives the usual forms of values another meaning. */
export function hasPlainValues(type: DataType, habit: Habit | undefined, options: CsvOptions): boolean {
  if (type === "string") return true;
  if (habit !== undefined) return false;
  if (type === "date") return options.dateFormat === undefined;
  if (type === "timestamp") return options.dateFormat === undefined && options.timestampFormat === undefined;
  const isCommon = type === "int" || type === "long" || type === "double" || type === "boolean";
  return isCommon && options.decimalSeparator === undefined;
}

export function buildColumns(
  { rows, width, wasm, tables }: Grid,
  plans: readonly ColumnPlan[],
  timeZone: string | undefined,
  gridNotes: GridNotes,
): Column[] {
  const plain = plans.filter(({ isPlain, position }) => isPlain && position < width);
  const filled = tables.fill(
    plain.map(({ field, position }) => ({ type: field.type, cells: wasm.cellsOf(position), length: rows })),
    timeZone,
  );
  const nulls = nullColumns();
  let nextFilled = 0;
  return plans.map((plan) => {
    if (plan.position >= width) return nulls(plan.field.type, rows);
    const cells = wasm.cellsOf(plan.position);
    const text: Texts = (row) => tables.textOf(cells, row);
    return plan.isPlain
      ? completeColumn(filled[nextFilled++], text, plan, gridNotes)
      : convertColumn(rows, text, plan, gridNotes);
  });
}

/** Notes the values of a column that the schema lacks. */
export function noteStray(
  { rows, wasm, tables }: Grid,
  position: number,
  name: string,
  { notes, first }: GridNotes,
): void {
  const cells = wasm.cellsOf(position);
  for (let row = 0; row < rows; row++) {
    if (tables.startOf(cells, row) !== 0)
      notes.lost(first + row, "unknown-field", () => ({ name, value: tables.textOf(cells, row) }));
  }
}

/** Converts the values that the kernel deferred. */
function completeColumn(filled: FilledColumn, text: Texts, plan: ColumnPlan, gridNotes: GridNotes): Column {
  const { notes, first } = gridNotes;
  const { name, type } = plan.field;
  const convert = valueConverter(type as "int", plan.zone);
  return filled((row) => {
    const value = text(row)!;
    const given = prepared(value, plan);
    if (given === null) return undefined;
    const stored = convert(given);
    if (stored === undefined) noteMisfits(notes, first)({ row, name, type, value });
    else if (!isExact(type, given, stored)) noteRounded(notes, first)({ row, name, type, value });
    else if (mayHoldCodes(plan)) noteCode(value, name, row, gridNotes);
    return stored;
  });
}

function convertColumn(rows: number, text: Texts, plan: ColumnPlan, gridNotes: GridNotes): Column {
  const { name, type } = plan.field;
  const onMisfit = noteMisfits(gridNotes.notes, gridNotes.first);
  const onRounded = noteRounded(gridNotes.notes, gridNotes.first);
  const values = Array.from({ length: rows }, (_, row) => prepared(text(row), plan));
  const column = columnFromValues(name, type, values, {
    zone: plan.zone,
    onMisfit: (misfit) => onMisfit(misfit.name === name ? { ...misfit, value: text(misfit.row) } : misfit),
    onRounded,
  });
  for (let row = 0; row < rows; row++) {
    const given = values[row];
    if (mayHoldCodes(plan) && isValid(column, row)) noteCode(text(row)!, name, row, gridNotes);
    // A pattern has turned the text into microseconds already.
    if (typeof given === "bigint" && !isExact(type, text(row), given)) onRounded({ row, name, type, value: text(row) });
  }
  return column;
}

/** A cell as core's conversion takes it. */
function prepared(cell: string | null, { field, read }: ColumnPlan): unknown {
  if (cell === null || (cell.trim() === "" && field.type !== "binary")) return null;
  return read ? read(cell) : cell;
}

function mayHoldCodes({ isInferred, field: { type } }: ColumnPlan): boolean {
  return isInferred && (type === "int" || type === "long" || type === "double" || isDecimal(type));
}

function noteCode(cell: string, name: string, row: number, { notes, first }: GridNotes): void {
  if (!CODE.test(cell)) return;
  notes.lost(first + row, "changed-value", () => ({
    name,
    value: cell,
    message: `${quoted(cell)} in ${quoted(name)} was read as a number, which drops its leading zero or sign`,
    remedy: "Leave out samplingRatio, or make the column a string in a schema.",
  }));
}
