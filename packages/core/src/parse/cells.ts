// From a column's cells to the bytes that a format takes as records.
import { isValid } from "../columns/bits.js";
import type { TypedColumn } from "../columns/project.js";
import type { FileFormat } from "../file-source/format.js";
import type { FileOptions } from "../file-source/options.js";
import { recordTooLong } from "../files/blocks.js";
import { foreignEncoding, loadEncoding, UTF8_BOM } from "../files/encoding.js";
import type { Host } from "../plugin/contracts.js";
import type { DataType } from "../schema/types.js";
import { asBuffer, isLineBreak, startsWith } from "../support/bytes.js";
import { unarmour } from "./armour.js";

const SPACE = 0x20;
const TAB = 0x09;

/** A cell that is neither null nor blank. */
export interface Cell {
  /** Its place in its batch. */
  readonly row: number;
  /** Its record or, with a fault, the cell as it is. */
  readonly bytes: Buffer;
  /** Why it holds no record. */
  readonly fault?: string;
}

export type CellReader = (column: TypedColumn) => Iterable<Cell>;

type ToRecord = (bytes: Buffer, row: number) => Cell | undefined;

/** Problems name `origin` as their file, and a row as their offset. */
export async function cellReader(
  type: DataType,
  format: FileFormat,
  options: FileOptions,
  origin: string,
  host: Host,
): Promise<CellReader> {
  let toRecord: ToRecord;
  if (format.binary) toRecord = type === "binary" ? binaryCell : armouredCell;
  else toRecord = type === "binary" ? await encodedCells(options.encoding, origin, host) : textCell;

  return function* ({ column }) {
    const values = asBuffer(column.values as Uint8Array);
    const offsets = column.offsets!;
    for (let row = 0; row < column.length; row++) {
      const cell = isValid(column, row) ? toRecord(values.subarray(offsets[row], offsets[row + 1]), row) : undefined;
      if (!cell) continue;
      if (cell.bytes.length > options.maxRecordBytes)
        throw recordTooLong({ file: origin, offset: row }, options.maxRecordBytes);
      yield cell;
    }
  };
}

function isBlank(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at++)
    if (bytes[at] !== SPACE && bytes[at] !== TAB && !isLineBreak(bytes[at])) return false;
  return true;
}

function binaryCell(bytes: Buffer, row: number): Cell | undefined {
  return bytes.length > 0 ? { row, bytes } : undefined;
}

function armouredCell(bytes: Buffer, row: number): Cell | undefined {
  return isBlank(bytes) ? undefined : { row, bytes, ...unarmour(bytes.toString()) };
}

/** A byte-order mark and the line breaks at the end are no part of a record. */
function textCell(bytes: Buffer, row: number): Cell | undefined {
  const start = bytes[0] === UTF8_BOM[0] && startsWith(bytes, UTF8_BOM) ? UTF8_BOM.length : 0;
  let end = bytes.length;
  while (end > start && isLineBreak(bytes[end - 1])) end--;
  const record = end - start === bytes.length ? bytes : bytes.subarray(start, end);
  return isBlank(record) ? undefined : { row, bytes: record };
}

/** Each binary cell has its encoding found as a file would: from a byte-order mark, or else from the option. */
async function encodedCells(option: string | undefined, origin: string, host: Host): Promise<ToRecord> {
  const iconv = await loadEncoding(option ?? "utf-8");
  return (bytes, row) => {
    const encoding = foreignEncoding(bytes, option);
    if (encoding === undefined) return textCell(bytes, row);
    const text = iconv.decode(bytes, encoding);
    if (!/^utf/i.test(encoding) && text.includes("\ufffd")) {
      host.report("bad-encoding", () => ({
        file: origin,
        offset: row,
        message: `some bytes are not valid ${encoding}`,
        remedy: "Check the encoding option.",
      }));
    }
    return textCell(Buffer.from(text), row);
  };
}
