// Whether a file's first row names its columns.
import type { CsvOptions } from "./options.js";

export type Row = readonly (string | null)[];

export interface HeaderVerdict {
  readonly isHeader: boolean;
  /** What shows a header: the columns' known names, or text above values of another kind. */
  readonly evidence?: "names" | "values";
  /** Whether some evidence points the other way, or there is none either way. */
  readonly isDoubtful: boolean;
}

/** A number, a date, a time, an address or a truth value. */
const VALUE = /^(?:[+-]?[$€£]?\.?\d[\d\s.,:/+-]*(?:[TE][\d:.,+-]+)?\s?(?:Z|%|[AP]M|UTC)?|true|false)$/i;
const MISSING = /^(?:|-|\?|n\/?a|nan|null|none|\\N)$/i;
/** The share of a column's cells that must be values, for a text above them to be their name. */
const MOSTLY = 0.9;

/** `names` are those of the columns, if they are known. */
export function judgeHeader(
  [first = [], ...below]: readonly Row[],
  names: readonly string[],
  options: CsvOptions,
): HeaderVerdict {
  const marks = [options.nullValue, options.nanValue, options.positiveInf, options.negativeInf];
  const isPresent = (cell: string): boolean => !MISSING.test(cell) && !marks.includes(cell);
  const isName = (cell: string): boolean => isPresent(cell) && !VALUE.test(cell);
  const cells = first.map((cell) => cell?.trim() ?? "");
  const known = new Set(names.map((name) => name.toLowerCase()));
  const knownCount = cells.filter((cell) => known.has(cell.toLowerCase())).length;
  if (knownCount > 0 && knownCount > Math.min(cells.length, known.size) / 2)
    return { isHeader: true, evidence: "names", isDoubtful: false };

  const columns = cells.map((_, index) => below.map((row) => row[index]?.trim() ?? "").filter(isPresent));
  const forData = cells.filter((cell) => VALUE.test(cell)).length;
  const forHeader = cells.filter((cell, index) => isName(cell) && areValues(columns[index])).length;
  if (forHeader > 0) return { isHeader: forHeader >= forData, evidence: "values", isDoubtful: forData > 0 };

  // In a file of text alone, names are those that differ from each other and from all that stands below them.
  const isRepeated = new Set(cells).size < cells.length || cells.some((cell, index) => columns[index].includes(cell));
  const isHeader = cells.length > 0 && cells.every(isName) && !isRepeated;
  return { isHeader, isDoubtful: isHeader };
}

function areValues(cells: readonly string[]): boolean {
  return cells.length > 0 && cells.filter((cell) => VALUE.test(cell)).length >= MOSTLY * cells.length;
}
