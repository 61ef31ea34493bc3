import { recordBytes, type RecordBlock } from "@headrace/core";
import { fieldSplitter, type Fields } from "./fields.js";
import type { CsvOptions, Dialect } from "./options.js";

/** In place of a cell's start. */
export const NULL = -1;

/** Some records, cut into `width` cells each. The cell in row r and column c has the index r * width + c. */
export interface Grid {
  readonly rows: number;
  readonly width: number;
  readonly bytes: Buffer;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** By row, the records that were not plain or had another number of fields. */
  readonly odd: ReadonlyMap<number, Fields>;
}

export function cellText({ bytes, starts, ends }: Grid, cell: number): string | null {
  return starts[cell] === NULL ? null : bytes.toString("utf8", starts[cell], ends[cell]);
}

/**
 * Cuts records into cells. Making a string of every cell would take most of a read's time, so records in plain
 * RFC 4180 are cut as bytes. All others go through the parser.
 */
export function gridCutter(
  dialect: Dialect,
  options: CsvOptions,
): (block: RecordBlock, first: number, rows: number, width: number) => Grid {
  const split = fieldSplitter(dialect, options);
  const nullBytes = Buffer.from(options.nullValue);
  const { emptyValue, treatEmptyValuesAsNulls, ignoreLeadingWhiteSpace, ignoreTrailingWhiteSpace, maxCharsPerColumn } =
    options;
  const plainOptions =
    emptyValue === undefined &&
    !treatEmptyValuesAsNulls &&
    !ignoreLeadingWhiteSpace &&
    !ignoreTrailingWhiteSpace &&
    maxCharsPerColumn < 0;
  const plain = plainOptions && Buffer.byteLength(dialect.sep) === 1 && dialect.escape === dialect.quote;
  const sep = dialect.sep.charCodeAt(0);
  const quote = dialect.quote === "" ? -1 : dialect.quote.charCodeAt(0);
  let scratch = Buffer.alloc(0);

  return (block, first, rows, width) => {
    const bounds = block.bounds();
    const size = bounds[2 * (first + rows) - 1];
    // The block, then room for the values that differ from their text. None is longer than its record.
    const bytes = scratch.length >= 2 * size ? scratch : (scratch = Buffer.allocUnsafeSlow(2 * size));
    bytes.set(block.bytes.subarray(bounds[2 * first], size), bounds[2 * first]);
    const starts = new Int32Array(rows * width);
    const ends = new Int32Array(rows * width);
    const odd = new Map<number, Fields>();
    let spare = size;

    /** Gives false if the record is not plain, or has another number of fields. */
    function cut(at: number, end: number, cell: number): boolean {
      let filled = 0;
      for (const last = cell + width; cell < last && at <= end; cell++, at++) {
        if (at < end && bytes[at] === quote) {
          starts[cell] = spare;
          while (++at < end && (bytes[at] !== quote || (at + 1 < end && bytes[at + 1] === quote && ++at)))
            bytes[spare++] = bytes[at];
          ends[cell] = spare;
          if (at++ === end || (at < end && bytes[at] !== sep)) return false;
          filled++;
        } else {
          const start = at;
          while (at < end && bytes[at] !== sep) at++;
          const isNull = at === start || (at - start === nullBytes.length && nullBytes.compare(bytes, start, at) === 0);
          starts[cell] = isNull ? NULL : start;
          ends[cell] = at;
          filled += at - start;
        }
        if (at === end) return cell === last - 1 && filled > 0;
      }
      return false;
    }

    for (let row = 0; row < rows; row++) {
      const before = spare;
      if (plain && cut(bounds[2 * (first + row)], bounds[2 * (first + row) + 1], row * width)) continue;
      const fields = split(recordBytes(block, first + row).toString());
      odd.set(row, fields);
      spare = before;
      for (let column = 0, cell = row * width; column < width; column++, cell++) {
        const value = fields.values[column] ?? null;
        starts[cell] = value === null ? NULL : spare;
        ends[cell] = spare += value ? bytes.write(value, spare) : 0;
      }
    }
    return { rows, width, bytes, starts, ends, odd };
  };
}
