import { Converted } from "../constants.js";
import { damaged, required, requiredCount, tooLarge, unsupported } from "./errors.js";
import { FILE_METADATA, GROUP_ROWS, SCHEMA, type FileMetadata, type SchemaElement } from "./metadata.js";
import type { Struct } from "./nodes.js";
import { isEmptyGroup, readSchema } from "./schema.js";
import { readPieces, type Range, type Source } from "./source.js";
import { decode } from "./thrift.js";

/** A file starts with a magic word. It ends with its footer, the footer's length, and the word again. */
const MAGIC_BYTES = 4;
const TAIL_BYTES = 8;
/** Most footers are within this much of the end, and then take one request. */
const GUESSED_BYTES = 64 << 10;
const MAX_FOOTER_BYTES = 512 << 20;

export interface Footer extends Pick<FileMetadata, "createdBy" | "columnOrders"> {
  readonly root: Struct;
  /** Still encoded, like `rowGroups`. */
  readonly schema: Uint8Array;
  readonly rowGroups: readonly Uint8Array[];
  /** Whether the file has a type that only DuckDB reads. */
  readonly isRare: boolean;
  /** Where an encoded part lies in the file. */
  rangeOf(part: Uint8Array): Range;
}

export async function readFooter(source: Source): Promise<Footer> {
  const bytes = await footerBytes(source);
  const { schema, rowCount, rowGroups, properties = [], createdBy, columnOrders } = decode(FILE_METADATA, bytes);
  const elements = decode(SCHEMA, required(schema, "the schema"));
  const shift = source.size - TAIL_BYTES - bytes.length - bytes.byteOffset;
  return {
    root: readSchema(elements),
    schema: schema!,
    rowGroups: holdingAll(required(rowGroups, "the list of row groups"), rowCount),
    createdBy,
    columnOrders,
    isRare: elements.slice(1).some(isRare) || properties.some(({ key }) => key === "geo"),
    rangeOf: ({ byteOffset, length }) => [shift + byteOffset, shift + byteOffset + length],
  };
}

/** One changed byte can end the list of row groups early. Some writers state too few rows, which loses none. */
function holdingAll(rowGroups: Uint8Array[], stated: number | undefined): Uint8Array[] {
  const counts = rowGroups.map((group) => decode(GROUP_ROWS, group).rowCount);
  const held = counts.reduce<number>((sum, count) => sum + requiredCount(count, "a row group's number of rows"), 0);
  if (held >= requiredCount(stated, "the number of rows")) return rowGroups;
  throw damaged(`it is said to have ${stated} rows, but its row groups hold ${held}`);
}

async function footerBytes(source: Source): Promise<Uint8Array> {
  const { size } = source;
  if (size < MAGIC_BYTES + TAIL_BYTES) throw damaged(`it has only ${size} bytes`);
  const tail = Buffer.concat(await readPieces(source, [Math.max(0, size - GUESSED_BYTES), size]));
  const magic = tail.toString("latin1", tail.length - MAGIC_BYTES);
  if (magic === "PARE") throw unsupported("encryption");
  if (magic !== "PAR1") throw damaged('it does not end with "PAR1"');

  const length = tail.readUInt32LE(tail.length - TAIL_BYTES);
  const start = size - TAIL_BYTES - length;
  if (start < MAGIC_BYTES) throw damaged(`its footer is said to have ${length} bytes`);
  if (length > MAX_FOOTER_BYTES)
    throw tooLarge(`a footer may have up to ${MAX_FOOTER_BYTES >> 20} MiB`, "Write the rows to several files.");
  if (length + TAIL_BYTES <= tail.length) return tail.subarray(-TAIL_BYTES - length, -TAIL_BYTES);

  // Each piece is let go as it comes, since a footer may be large.
  const footer = Buffer.allocUnsafe(length);
  let filled = 0;
  for await (const piece of source.read(start, size - tail.length)) {
    footer.set(piece, filled);
    filled += piece.length;
  }
  tail.copy(footer, filled);
  return footer;
}

function isRare(element: SchemaElement): boolean {
  const { variant, geometry, geography } = element.logical ?? {};
  return isEmptyGroup(element) || element.converted === Converted.Interval || !!(variant ?? geometry ?? geography);
}
