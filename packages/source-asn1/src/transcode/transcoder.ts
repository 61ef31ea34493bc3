import { quoted, recordCount, type RecordBlock } from "@headrace/core";
import { BerWriter } from "../ber-writer.js";
import { MAX_DEPTH } from "../constants.js";
import type { Model } from "../model.js";
import { Identifiers, type Selected } from "./members.js";

/** A piece ends with the record that takes it past this. */
export const PIECE_BYTES = 8 << 20;
const MAX_RECORD_BYTES = 256 << 20;

/** Something in a record that did not become a value. */
export interface Remark {
  /**
   * A `broken` record gives no values, and an `incomplete` one the rest. An `undecoded` value is kept as bytes, and an
   * `unknown` or `invalid` one is not.
   */
  readonly kind: "broken" | "incomplete" | "unknown" | "invalid" | "undecoded";
  /** Counted within the piece. */
  readonly record: number;
  readonly path: string;
  readonly message: string;
  readonly value?: Uint8Array | string;
}

/** Some records as BER for the kernel. It is valid until the next is asked for. */
export interface Piece {
  /** How many records came before. */
  readonly first: number;
  readonly bytes: Uint8Array;
  readonly bounds: Int32Array;
  readonly remarks: readonly Remark[];
}

export interface RecordSource {
  /** `bounds` holds the starts and ends of records within `bytes`. */
  pieces(bytes: Uint8Array, bounds: Int32Array, maxRows: number): Iterable<Piece>;
}

/** A block whose framing had to transcode it, to find where its records end. */
export interface TranscodedBlock extends RecordBlock {
  readonly transcoded?: Piece;
}

/** The first `count` records of a block, in pieces of up to `maxRows`. */
export function* piecesOf(
  source: RecordSource,
  block: TranscodedBlock,
  maxRows: number,
  count = recordCount(block),
): Generator<Piece> {
  const { transcoded } = block;
  if (!transcoded)
    return yield* source.pieces(block.bytes, new Int32Array(block.bounds()).subarray(0, 2 * count), maxRows);
  for (let first = 0; first < count; first += maxRows) {
    const end = Math.min(count, first + maxRows);
    const remarks = transcoded.remarks.filter(({ record }) => record >= first && record < end);
    yield {
      first,
      bytes: transcoded.bytes,
      bounds: transcoded.bounds.subarray(2 * first, 2 * end),
      remarks: remarks.map((remark) => ({ ...remark, record: remark.record - first })),
    };
  }
}

/** Ends the work on a record, or on a value of known length within it. The message follows the name of the place. */
export class Unreadable extends Error {}

/** Turns records of some encoding into the BER of the column model. */
export abstract class Transcoder implements RecordSource {
  protected readonly model: Model;
  protected readonly out = new BerWriter();
  protected readonly identifiers: Identifiers;
  protected remarks: Remark[] = [];
  /** The names of the members that lead to the current value. Lists add empty ones. */
  readonly #trail: string[] = [];
  protected depth = 0;
  /** Counted within the piece. */
  protected record = 0;

  constructor(model: Model) {
    this.model = model;
    this.identifiers = new Identifiers(model);
  }

  /** Writes the record `bytes[start..end)` to `out`. */
  protected abstract transcode(bytes: Buffer, start: number, end: number): void;

  /** A faster way for some of the first records. It gives where each ends in `out`. */
  protected transcodeUsual?(bounds: Int32Array): Int32Array | number[];

  *pieces(bytes: Uint8Array, bounds: Int32Array, maxRows: number): Generator<Piece> {
    const { out } = this;
    const input = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let first = 0; 2 * first < bounds.length; first += this.record) {
      const wanted = bounds.subarray(2 * first, 2 * (first + maxRows));
      const written = new Int32Array(wanted.length);
      this.startPiece();
      while (2 * this.record < wanted.length && out.length < PIECE_BYTES) {
        const rest = wanted.subarray(2 * this.record);
        let ends = this.transcodeUsual?.(rest);
        if (!ends?.length) {
          this.#transcodeOrRemark(input, rest[0], rest[1]);
          ends = [out.length];
        }
        for (const end of ends) {
          const at = 2 * this.record++;
          written[at] = at === 0 ? 0 : written[at - 1];
          written[at + 1] = end;
        }
      }
      yield { first, bytes: out.since(0), bounds: written.subarray(0, 2 * this.record), remarks: this.remarks };
    }
  }

  protected startPiece(): void {
    this.out.length = this.record = 0;
    this.remarks = [];
  }

  #transcodeOrRemark(bytes: Buffer, start: number, end: number): void {
    this.depth = 0;
    const fault = this.attempt(() => this.transcode(bytes, start, end));
    if (fault !== undefined) this.remarks.push({ kind: "broken", record: this.record, path: "", message: fault });
  }

  /** If the work finds its value unreadable, all that it did is taken back, and the result says why. */
  protected attempt(work: () => void): string | undefined {
    const { depth } = this;
    const { length } = this.out;
    const remarkCount = this.remarks.length;
    try {
      work();
      return undefined;
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      const fault = `${this.place} ${error.message}`;
      this.depth = depth;
      this.out.length = length;
      this.remarks.length = remarkCount;
      return fault;
    }
  }

  /** Goes into a member. Lowering `depth` by one leaves it. */
  protected enter(name: string): void {
    if (this.depth === MAX_DEPTH) throw new Unreadable(`is nested more than ${MAX_DEPTH} deep`);
    if (this.out.length > MAX_RECORD_BYTES)
      throw new Unreadable(`makes its record larger than ${MAX_RECORD_BYTES} bytes`);
    this.#trail[this.depth++] = name;
  }

  /** Writes a held value under the mark of its type. */
  protected asSelected({ name, tags }: Selected, write: () => void): void {
    const starts = this.out.openAll(tags, true);
    this.enter(name);
    write();
    this.depth--;
    this.out.closeAll(starts);
  }

  /** `name` is that of a part which the schema lacks. */
  protected remark(kind: Remark["kind"], message: string, value?: Remark["value"], name?: string): void {
    const path = [this.#path, name].filter(Boolean).join(".");
    this.remarks.push({ kind, record: this.record, path, message, value });
  }

  protected get place(): string {
    return this.#path === "" ? "the record" : quoted(this.#path);
  }

  get #path(): string {
    return this.#trail.slice(0, this.depth).filter(Boolean).join(".");
  }
}
