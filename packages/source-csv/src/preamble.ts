// What the top of a file says: its separator, any title, and its header.
import { isUtf8 } from "node:buffer";
import { HeadraceError, recordBlock, recordBytes, recordCount } from "@headrace/core";
import { fieldSplitter } from "./fields.js";
import { judgeHeader, type Row } from "./header.js";
import { dialectOf, type CsvOptions, type Dialect } from "./options.js";
import { findRecords } from "./records.js";

const SAMPLE_BYTES = 64 << 10;
const SAMPLE_RECORDS = 100;
const MAX_TITLE_RECORDS = 10;
/** The share of records that must have the same number of fields for a separator to be clear. */
const CLEAR = 0.6;

/** How one file's records are to be read. Plain JSON. */
export interface FileLayout {
  readonly dialect: Dialect;
  /** The header's names, made unique; or `_c0`, `_c1` and so on. */
  readonly names: readonly string[];
  readonly hasHeader: boolean;
}

/** Also the context of each split, whose task cannot see the top of the file. */
export interface Preamble {
  readonly layout: FileLayout;
  /** The records before the first row, and how many of them were taken for a title. */
  readonly skipped: number;
  readonly titles: number;
  /** Why the first row may have been taken for the wrong thing. */
  readonly doubt?: string;
}

/** Undefined if `bytes` do not reach the first row yet. `columnNames` are those of a user's schema. */
export function readPreamble(
  bytes: Buffer,
  atEnd: boolean,
  options: CsvOptions,
  file: string,
  columnNames: readonly string[],
): Preamble | undefined {
  // Excel's way to name the separator.
  const hint = /^"?sep=(.)"?[\r\n]/.exec(bytes.toString("latin1", 0, 10))?.[1];
  const fixed = (hint ? 1 : 0) + (options.skipRows ?? 0);
  const sample = (sep: string | undefined, size: number): Row[] =>
    sampleRows(bytes.subarray(0, size), atEnd && size >= bytes.length, dialectOf(options, sep), options, fixed);
  const guessed = options.sep ?? hint ?? guessSeparator((sep) => sample(sep, SAMPLE_BYTES), bytes);
  let rows = sample(guessed, SAMPLE_BYTES);
  if (rows.length <= MAX_TITLE_RECORDS) rows = sample(guessed, Infinity);
  if (rows.length === 0 && !atEnd) return undefined;

  const { width } = usualWidth(rows);
  const filled = (row: Row): number => row.filter((value) => value?.trim()).length;
  const firstFull = rows.findIndex((row) => row.length >= width && filled(row) > 1);
  const mayHaveTitle =
    options.header && options.skipRows === undefined && firstFull <= MAX_TITLE_RECORDS && firstFull < rows.length - 1;
  // A header may leave a name or two blank, as one with an index column does. A title leaves nearly all.
  const isTitle = (row: Row): boolean =>
    row.length < width ? filled(row) <= width / 2 : filled(row) === 0 || (filled(row) === 1 && row[0] !== null);
  const titleRows = mayHaveTitle && firstFull > 0 && rows.slice(0, firstFull).every(isTitle) ? firstFull : 0;
  const checkWidth = (count: number): void => {
    if (count <= options.maxColumns) return;
    const message = `there are more than ${options.maxColumns} columns. Check sep, or raise maxColumns.`;
    throw new HeadraceError("LIMIT_EXCEEDED", message, { place: { file } });
  };
  checkWidth(rows[titleRows]?.length ?? 0);
  const { hasHeader, doubt } = decideHeader(rows.slice(titleRows), options, columnNames);
  const titles = hasHeader ? titleRows : 0;

  const first = rows[titles] ?? [];
  const count = hasHeader ? first.length : Math.max(first.length, width);
  checkWidth(count);
  const names = hasHeader ? uniqueNames(first) : Array.from({ length: count }, (_, index) => `_c${index}`);
  return {
    layout: { dialect: dialectOf(options, guessed), names, hasHeader },
    skipped: fixed + titles + Number(hasHeader),
    titles,
    doubt,
  };
}

function decideHeader(
  rows: readonly Row[],
  options: CsvOptions,
  columnNames: readonly string[],
): { readonly hasHeader: boolean; readonly doubt?: string } {
  const { header } = options;
  if (typeof header === "boolean") return { hasHeader: header };
  const { isHeader, evidence, isDoubtful } = judgeHeader(rows, columnNames, options);
  if (header === undefined) {
    // Under a user's schema, a name above numbers is a bad value already.
    const isPlain = isHeader && evidence === (columnNames.length > 0 ? "names" : "values");
    const doubt = isPlain ? "the first row looks like a header, and was read as data" : undefined;
    return { hasHeader: false, doubt };
  }
  const guess = isHeader ? "a header, but may be data" : "data, but may be a header";
  return { hasHeader: isHeader, doubt: isDoubtful ? `the first row was taken for ${guess}` : undefined };
}

function sampleRows(bytes: Buffer, atEnd: boolean, dialect: Dialect, options: CsvOptions, skip: number): Row[] {
  const { bounds } = findRecords(bytes, atEnd, dialect, options);
  const block = recordBlock(bytes, 0, () => bounds);

  const split = fieldSplitter(dialect, { ...options, nullValue: "", emptyValue: undefined });
  return Array.from(
    { length: Math.min(SAMPLE_RECORDS, recordCount(block) - skip) },
    (_, record) => split(textOf(recordBytes(block, skip + record))).values,
  );
}

/** As core reads a record that is not UTF-8. Without `stream`, some releases of Node decode this as Latin-1. */
function textOf(bytes: Buffer): string {
  return isUtf8(bytes) ? bytes.toString() : new TextDecoder("windows-1252").decode(bytes, { stream: true });
}

/** The commonest number of fields, the larger where two are as common, and the share of rows that have it. */
function usualWidth(rows: readonly Row[]): { readonly width: number; readonly share: number } {
  const counts = new Map<number, number>();
  for (const { length } of rows) counts.set(length, (counts.get(length) ?? 0) + 1);
  const [[width, count] = [0, 0]] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0]);
  return { width, share: count / rows.length };
}

function guessSeparator(sample: (sep: string) => Row[], bytes: Buffer): string {
  const score = (sep: string): number => {
    if (!bytes.subarray(0, SAMPLE_BYTES).includes(sep)) return 0;
    const { width, share } = usualWidth(sample(sep));
    return width > 1 ? share : 0;
  };
  // Commas that all stand between digits are decimal commas, if something else separates as well as they do.
  const decimalCommas = !/\D,|,\D/.test(bytes.toString("latin1", 0, SAMPLE_BYTES));
  const comma = score(",");
  const beats = (sep: string, least: number, winsTies: boolean): boolean =>
    score(sep) >= least && (winsTies ? score(sep) >= comma : score(sep) > comma);
  return beats("\t", CLEAR, true) ? "\t" : beats(";", CLEAR, decimalCommas) ? ";" : beats("|", 1, false) ? "|" : ",";
}

/** As in Spark: a blank name is `_c` and its index, and names that differ only in case gain their index. */
function uniqueNames(header: Row): string[] {
  const counts = new Map<string | undefined, number>();
  for (const name of header) counts.set(name?.toLowerCase(), (counts.get(name?.toLowerCase()) ?? 0) + 1);
  const taken = new Set<string>();
  return header.map((given, index) => {
    let name = !given ? `_c${index}` : counts.get(given.toLowerCase())! > 1 ? `${given}${index}` : given;
    while (taken.has(name)) name += "_";
    taken.add(name);
    return name;
  });
}
