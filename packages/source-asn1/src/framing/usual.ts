// The tight loop of framing. Both the search for splits and each task pass every record through it.
import { tagOf } from "../tags.js";
import type { Bounds } from "./bounds.js";
import { cdrHeaderBytes } from "./detect.js";

/** A tag of two bytes, and a length of three. */
const MAX_HEADER_BYTES = 5;
const HIGH_TAG = 0x1f;
const CONSTRUCTED = 0x20;
/** A record counts by its header alone if this many more follow where it ends. */
const WITNESSES = 2;

const enum Fit {
  NotAsked,
  Yes,
  No,
}

export interface UsualRules {
  /** The bytes before each record, or "cdr" for the headers of TS 32.297. */
  readonly prefix: number | "cdr";
  readonly maxRecordBytes: number;
  fits(tag: number, constructed: boolean): boolean;
}

/** Finds records with a fitting tag below 128 and a definite length below 64 KiB. The judge would accept each. */
export class UsualRecords {
  readonly #rules: UsualRules;
  /** By the top three bits of a header, and its tag's number. */
  readonly #fits = new Uint8Array(8 * 128);

  constructor(rules: UsualRules) {
    this.#rules = rules;
  }

  /** Adds the records from `from` that start before `stop`, and gives the end of the last. */
  take(bytes: Uint8Array, from: number, stop: number, bounds: Bounds): number {
    const before = bounds.count;
    const next = this.#hopUntil(bytes, from, Math.min(stop, bytes.length), Infinity, bounds);
    this.#hopUntil(bytes, next, bytes.length, WITNESSES, bounds);
    bounds.count = Math.max(before, bounds.count - WITNESSES);
    return bounds.count > before ? bounds.endOf(bounds.count - 1) : from;
  }

  #hopUntil(bytes: Uint8Array, at: number, stop: number, most: number, bounds: Bounds): number {
    const { prefix, maxRecordBytes } = this.#rules;
    for (let count = 0; at < stop && count < most; count++) {
      const start = at + (prefix === "cdr" ? cdrHeaderBytes(bytes, at) : prefix);
      const end = this.#endOf(bytes, start);
      if (end === undefined || end > bytes.length || end - start > maxRecordBytes) break;
      if (prefix === "cdr" && bytes[at] * 256 + bytes[at + 1] !== end - start) break;
      bounds.add(start, end);
      at = end;
    }
    return at;
  }

  #endOf(bytes: Uint8Array, at: number): number | undefined {
    if (at + MAX_HEADER_BYTES > bytes.length) return undefined;
    const first = bytes[at++];
    const number = (first & HIGH_TAG) === HIGH_TAG ? bytes[at++] : first & HIGH_TAG;
    if (number >= 0x80 || !this.#isFitting(first, number)) return undefined;
    const size = bytes[at++];
    if (size < 0x80) return at + size;
    if (size === 0x81) return at + 1 + bytes[at];
    return size === 0x82 ? at + 2 + bytes[at] * 256 + bytes[at + 1] : undefined;
  }

  #isFitting(first: number, number: number): boolean {
    const index = (first >> 5) * 128 + number;
    if (this.#fits[index] === Fit.NotAsked) {
      const tag = tagOf(first >> 6, number);
      this.#fits[index] = tag !== 0 && this.#rules.fits(tag, (first & CONSTRUCTED) !== 0) ? Fit.Yes : Fit.No;
    }
    return this.#fits[index] === Fit.Yes;
  }
}
