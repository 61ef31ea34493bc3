import stringWidth from "string-width";
import type { Batch } from "../columns/batch.js";
import { textReader } from "../columns/text.js";
import { fieldNames, isDecimal, type DataType, type Schema } from "../schema/types.js";
import { printable } from "../support/printable.js";

export interface TableOptions {
  /** The width to fit, by narrowing columns and then leaving the last out. By default that of the terminal. */
  readonly width: number;
  /** The most that a cell shows, 60 by default. 0 shows every cell whole. */
  readonly truncate: number;
  /** Prints each row as a list of its values, which suits wide tables. */
  readonly vertical?: boolean;
}

/** To fit more columns in, none is narrowed to less than this. */
const NARROWEST = 24;
const GAP = "  ";
const NUMBERS: readonly DataType[] = ["byte", "short", "int", "long", "float", "double"];

/** Lays out the first `count` rows. Control characters from the data are escaped. */
export function formatTable(schema: Schema, batches: readonly Batch[], count: number, options: TableOptions): string {
  const names = fieldNames(schema).map(printable);
  const all = batches.flatMap(({ columns, numRows }) => {
    const readers = schema.fields.map(({ type }, index) => textReader(type, columns[index]));
    return Array.from({ length: numRows }, (_, row) => readers.map((read) => read(row)));
  });
  const rows = all.slice(0, count).map((cells) => cells.map((cell) => (cell === null ? null : printable(cell))));
  const lines = options.vertical ? recordLines(names, rows, options) : gridLines(schema, names, rows, options);
  return [
    ...lines,
    ...(all.length > count ? [`Only the first ${count === 1 ? "row is" : `${count} rows are`} shown.`] : []),
  ].join("\n");
}

type Rows = readonly (readonly (string | null)[])[];

function gridLines(
  { fields }: Schema,
  names: readonly string[],
  rows: Rows,
  { width, truncate }: TableOptions,
): string[] {
  const cells = [names, ...rows.map((row) => row.map((cell) => cell ?? "null"))];
  const natural = names.map((name, index) =>
    cells.reduce((most, row) => Math.max(most, stringWidth(clip(row[index], truncate || Infinity))), stringWidth(name)),
  );
  const widths = fitWidths(natural, width);
  const line = (row: readonly string[]): string =>
    widths
      .map((room, index) => {
        const text = clip(row[index], room);
        const padding = " ".repeat(room - stringWidth(text));
        return NUMBERS.includes(fields[index].type) || isDecimal(fields[index].type) ? padding + text : text + padding;
      })
      .join(GAP)
      .trimEnd();
  const hidden = names.slice(widths.length);
  return [
    line(names),
    widths.map((room) => "-".repeat(room)).join(GAP),
    ...cells.slice(1).map(line),
    ...(hidden.length > 0
      ? [clip(`${hidden.length} more column${hidden.length === 1 ? "" : "s"}: ${hidden.join(", ")}`, width)]
      : []),
  ];
}

/** The widths of the columns that fit. */
function fitWidths(natural: readonly number[], available: number): number[] {
  const total = (widths: readonly number[]): number =>
    widths.reduce((sum, width) => sum + width + GAP.length, -GAP.length);
  if (total(natural) <= available) return [...natural];
  const widths: number[] = [];
  for (const width of natural) {
    const narrow = Math.min(width, NARROWEST, Math.max(1, available));
    if (widths.length > 0 && total([...widths, narrow]) > available) break;
    widths.push(narrow);
  }
  return widths.map(
    (_, index) => (widths[index] = Math.max(1, Math.min(natural[index], widths[index] + available - total(widths)))),
  );
}

function recordLines(names: readonly string[], rows: Rows, { width }: TableOptions): string[] {
  const room = names.reduce((most, name) => Math.max(most, stringWidth(name)), 0);
  return rows.flatMap((row, index) => [
    `-- row ${index + 1}`,
    ...names.flatMap((name, column) =>
      row[column] === null ? [] : [clip(name + " ".repeat(room - stringWidth(name)) + GAP + row[column], width)],
    ),
  ]);
}

function clip(text: string, width: number): string {
  // No character takes more than a few code units, so a huge cell need not be measured.
  if (width === Infinity || (text.length <= 16 * width && stringWidth(text) <= width)) return text;
  let clipped = "";
  for (const char of text.slice(0, 16 * width)) {
    if (stringWidth(clipped + char) >= width) break;
    clipped += char;
  }
  return `${clipped}…`;
}
