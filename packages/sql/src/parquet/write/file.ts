import { placedIndex } from "./group-index.js";
import type { Layout } from "./layout.js";
import type { RowGroup } from "./row-groups.js";
import { writeSchema } from "./schema.js";
import { ThriftWriter } from "./thrift.js";

const MAGIC = "PAR1";
const FORMAT_VERSION = 1;
/** Spark trusts the statistics of text only if this has such a form. The number is for readers that must tell our files apart. */
const CREATED_BY = Buffer.from("headrace version 1");

/** Puts row groups one after another, and ends the file with their index. */
export class FileJoiner {
  readonly #layout: Layout;
  readonly #entries: Uint8Array[] = [];
  #length = 0;
  #rowCount = 0;

  constructor(layout: Layout) {
    this.#layout = layout;
  }

  /** Gives the file's next bytes. */
  append(groups: Iterable<RowGroup>): Uint8Array {
    const chunks: Uint8Array[] = [];
    for (const { pages, index, rowCount } of groups) {
      chunks.push(...this.#start(), pages);
      this.#entries.push(placedIndex(index, this.#length));
      this.#length += pages.length;
      this.#rowCount += rowCount;
    }
    return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
  }

  /** Yields the last bytes. The entries may be many megabytes, and are not copied. */
  *finish(): Generator<Uint8Array> {
    const { leaves } = this.#layout;
    const out = new ThriftWriter();
    let entriesAt = 0;
    out.struct(() => {
      out.int(1, FORMAT_VERSION);
      writeSchema(out, 2, this.#layout);
      out.long(3, this.#rowCount);
      out.startStructs(4, this.#entries.length);
      entriesAt = out.length;
      out.binary(6, CREATED_BY);
      // column_orders: the bounds of every leaf follow the order of its type.
      out.startStructs(7, leaves.length);
      leaves.forEach(() => out.struct(() => out.structField(1)));
    });
    const footerLength = Buffer.alloc(4);
    footerLength.writeUInt32LE(this.#entries.reduce((sum, { length }) => sum + length, out.length));
    yield Buffer.concat([...this.#start(), out.bytes.subarray(0, entriesAt)]);
    yield* this.#entries;
    yield Buffer.concat([out.bytes.subarray(entriesAt), footerLength, Buffer.from(MAGIC)]);
  }

  #start(): Uint8Array[] {
    if (this.#length > 0) return [];
    this.#length = MAGIC.length;
    return [Buffer.from(MAGIC)];
  }
}
