// flechette trusts the counts in a message's metadata, and a damaged one would have it fill the heap. So they are
// checked first. The numbers of fields are those of Arrow's Message.fbs, Schema.fbs and File.fbs.
import { Type } from "@uwdata/flechette";
import { Unsupported } from "./errors.js";
import { countAt, elementsAt, fieldAt, pointee, tableAt } from "./flatbuffers.js";

export const MessageKind = { schema: 1, dictionary: 2, batch: 3, wholeFile: -1 } as const;

/** An offset, a header's size and a body's size, as a file's footer lists them for each batch. */
export const FOOTER_BLOCK_BYTES = 24;
/** A file ends with its footer's length and `ARROW1`. */
export const TAIL_BYTES = 10;
const TENSOR_KINDS = [4, 5];
const BIG_ENDIAN = 1;
const MAX_ROWS = 2 ** 31 - 1;

/** The size of the prefix and metadata of the message at the start of `bytes`. Before 0.15 the prefix was shorter. */
export function headerBytes(bytes: Buffer): number {
  return bytes.readInt32LE(0) === -1 ? 8 + bytes.readUInt32LE(4) : 4 + bytes.readUInt32LE(0);
}

export interface Header {
  readonly kind: number;
  readonly bodyBytes: number;
  /** Of a batch that has columns. */
  readonly rows: number;
}

/** Reads the header of the message at the start of `message`. Throws a RangeError if it is damaged. */
export function readHeader(message: Buffer): Header {
  const bytes = message.subarray(0, headerBytes(message));
  const root = pointee(bytes, bytes.readInt32LE(0) === -1 ? 8 : 4);
  const kindAt = fieldAt(bytes, root, 1);
  const kind = kindAt === undefined ? 0 : bytes.readUInt8(kindAt);
  const content = tableAt(bytes, root, 2);
  if (content === undefined) throw new RangeError("a message is empty");
  if (kind === MessageKind.schema) checkSchema(bytes, content);
  else if (kind === MessageKind.batch) checkBatch(bytes, content);
  else if (kind === MessageKind.dictionary) checkBatch(bytes, tableAt(bytes, content, 1));
  else
    throw TENSOR_KINDS.includes(kind) ? new Unsupported("a tensor") : new RangeError("a message is of no known kind");
  elementsAt(bytes, root, 4, 4);
  const hasColumns = kind === MessageKind.batch && elementsAt(bytes, content, 1, 16).length > 0;
  return { kind, bodyBytes: countAt(bytes, root, 3), rows: hasColumns ? countAt(bytes, content, 0) : 0 };
}

/** The rows of the messages at the start of some bytes, as far as those are sound. */
export function rowsInMessages(bytes: Buffer): number {
  let total = 0;
  try {
    for (let rest = bytes; ;) {
      const { bodyBytes, rows } = readHeader(rest);
      total += rows;
      rest = rest.subarray(headerBytes(rest) + bodyBytes);
    }
  } catch {
    return total;
  }
}

/** Checks a file's footer, and the messages that it lists. */
export function checkFooter(file: Buffer): void {
  const root = footerOf(file);
  const schema = tableAt(file, root, 1);
  if (schema === undefined) throw new RangeError("the footer has no schema");
  checkSchema(file, schema);
  for (const block of [2, 3].flatMap((index) => elementsAt(file, root, index, FOOTER_BLOCK_BYTES)))
    readHeader(file.subarray(Number(file.readBigUInt64LE(block))));
  elementsAt(file, root, 4, 4);
}

/** How many batches the footer lists that these bytes end with. Undefined if they end with none. */
export function footerBatchCount(end: Buffer): number | undefined {
  try {
    if (end.toString("latin1", end.length - 6) !== "ARROW1") return undefined;
    return elementsAt(end, footerOf(end), 3, FOOTER_BLOCK_BYTES).length;
  } catch {
    return undefined;
  }
}

function footerOf(end: Buffer): number {
  return pointee(end, end.length - TAIL_BYTES - end.readUInt32LE(end.length - TAIL_BYTES));
}

function checkSchema(bytes: Buffer, schema: number): void {
  const byteOrder = fieldAt(bytes, schema, 0);
  if (byteOrder !== undefined && bytes.readInt16LE(byteOrder) === BIG_ENDIAN) throw new Unsupported("big-endian Arrow");
  elementsAt(bytes, schema, 2, 4);
  const pointers = elementsAt(bytes, schema, 1, 4);
  for (const pointer of pointers) {
    const field = pointee(bytes, pointer);
    const [typeId, type] = [fieldAt(bytes, field, 2), tableAt(bytes, field, 3)];
    if (typeId !== undefined && type !== undefined && bytes[typeId] === Type.Union) elementsAt(bytes, type, 1, 4);
    elementsAt(bytes, field, 6, 4);
    for (const child of elementsAt(bytes, field, 5, 4)) pointers.push(child);
    if (4 * pointers.length > bytes.length) throw new RangeError("the schema has more fields than room for them");
  }
}

function checkBatch(bytes: Buffer, batch: number | undefined): void {
  if (batch === undefined) throw new RangeError("a dictionary has no values");
  const count = (at: number): number => Number(bytes.readBigUInt64LE(at));
  const lengths = elementsAt(bytes, batch, 1, 16).map(count);
  const buffers = elementsAt(bytes, batch, 2, 16).length;
  if (
    (lengths.length > 0 && lengths[0] !== countAt(bytes, batch, 0)) ||
    lengths.some((length) => length > MAX_ROWS) ||
    elementsAt(bytes, batch, 4, 8).some((at) => count(at) > buffers)
  )
    throw new RangeError("the counts of a batch do not agree");
}
