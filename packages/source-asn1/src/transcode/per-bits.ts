// The fields that X.691 builds every value from.
import type { BerWriter } from "../ber-writer.js";
import type { Range, Whole } from "../limits.js";
import { Unreadable } from "./transcoder.js";

/** A length of this much or more is that of a fragment, and another length follows its items. */
export const FRAGMENT = 1 << 14;
/** A size that can reach this is sent as if it had no bounds. */
export const LARGE_SIZE = 1 << 16;
const SHORT_BITS = 24;
const EXACT_BITS = 48;
const MAX_NUMBER_BYTES = 1 << 10;
/** How many elements and characters that take no bits a message may have. Its size bounds all others. */
const MAX_FREE_ITEMS = 1 << 17;

/** More bytes could have made it a value. */
export class CutShort extends Unreadable {
  constructor() {
    super("needs more bits than there are");
  }
}

/** A place in some bits. Fields start at the top bit of a byte. */
export class Bits {
  readonly aligned: boolean;
  bytes: Uint8Array = new Uint8Array(0);
  position = 0;
  end = 0;
  #freeItems = 0;

  constructor(aligned: boolean) {
    this.aligned = aligned;
  }

  startMessage(bytes: Uint8Array, start: number, end: number): void {
    this.bytes = bytes;
    this.position = 8 * start;
    this.end = 8 * end;
    this.#freeItems = 0;
  }

  /** Passes over some bits, and gives where they start. */
  skip(count: number): number {
    const start = this.position;
    if (start + count > this.end) throw new CutShort();
    this.position = start + count;
    return start;
  }

  bitAt(position: number): boolean {
    return (this.bytes[position >>> 3] & (0x80 >> (position & 7))) !== 0;
  }

  bit(): boolean {
    return this.bitAt(this.skip(1));
  }

  /** A number of up to 24 bits. */
  short(count: number): number {
    const start = this.skip(count);
    const { bytes } = this;
    let at = start >>> 3;
    let word = 0;
    let extra = -count - (start & 7);
    for (; extra < 0; extra += 8) word = (word << 8) | bytes[at++];
    return (word >>> extra) & ((1 << count) - 1);
  }

  number(count: number): Whole {
    if (count <= SHORT_BITS) return this.short(count);
    if (count <= EXACT_BITS) return this.short(count - SHORT_BITS) * 2 ** SHORT_BITS + this.short(SHORT_BITS);
    let value = BigInt(this.short(count % SHORT_BITS));
    for (let left = Math.floor(count / SHORT_BITS); left > 0; left--)
      value = (value << BigInt(SHORT_BITS)) | BigInt(this.short(SHORT_BITS));
    return value;
  }

  align(): void {
    if (this.aligned) this.skip(-this.position & 7);
  }

  length(): number {
    this.align();
    const first = this.short(8);
    if (first < 0x80) return first;
    if (first < 0xc0) return ((first & 0x3f) << 8) | this.short(8);
    if (first === 0xc0 || first > 0xc4) throw new Unreadable("has a length that PER does not allow");
    return (first & 7) * FRAGMENT;
  }

  /** A length, and a number of that many bytes. */
  unsigned(): Whole {
    const size = this.length();
    if (size === 0 || size > MAX_NUMBER_BYTES) throw new Unreadable(`is a number of ${size} bytes`);
    return this.number(8 * size);
  }

  /** The index of an extension, which is seldom large. */
  smallNumber(): number {
    return this.bit() ? Number(this.unsigned()) : this.short(6);
  }

  /** Copies bits to whole bytes, with zeros after the last. */
  copy(count: number, out: BerWriter): void {
    const start = this.skip(count);
    const size = (count + 7) >>> 3;
    const from = start >>> 3;
    const shift = start & 7;
    const { bytes } = this;
    if (shift === 0) out.put(bytes, from, from + size);
    else {
      out.reserve(size);
      const to = out.bytes;
      const last = (start + count - 1) >>> 3;
      for (let at = from, next = out.length; at < from + size; at++)
        to[next++] = (bytes[at] << shift) | (at < last ? bytes[at + 1] >> (8 - shift) : 0);
      out.length += size;
    }
    if (count & 7) out.bytes[out.length - 1] &= 0xff00 >> (count & 7);
  }

  /** Copies bytes that have no bounds on their length. */
  copyOpen(out: BerWriter): void {
    for (let count = FRAGMENT; count >= FRAGMENT;) {
      count = this.length();
      this.copy(8 * count, out);
    }
  }

  /** Counts items that took no bits, since a few bytes can claim millions of those. */
  countFree(count: number): void {
    this.#freeItems += count;
    if (this.#freeItems > MAX_FREE_ITEMS)
      throw new Unreadable(`claims more than ${MAX_FREE_ITEMS} items that take no bits, which is the limit`);
  }
}

/** Reads a number from 0 to `most`. */
export function boundedReader(bits: Bits, most: Whole): () => Whole {
  const width = Number(most) === 0 ? 0 : most.toString(2).length;
  const checked = (value: Whole): Whole => {
    if (value > most) throw new Unreadable("has a number that is beyond its bounds");
    return value;
  };
  if (!bits.aligned || most < 255) return () => checked(bits.number(width));
  const size = Math.ceil(width / 8);
  const readSize = size <= 2 ? () => size - 1 : boundedReader(bits, size - 1);
  return () => {
    const count = 8 * (Number(readSize()) + 1);
    bits.align();
    return checked(bits.number(count));
  };
}

/** Reads a size, and has `take` read that many items. A long value comes in several fragments. */
export function sizedReader(bits: Bits, sizes: Range | undefined, take: (count: number) => void): () => void {
  const readOpen = (): number => {
    let total = 0;
    for (let count = FRAGMENT; count >= FRAGMENT; total += count) {
      count = bits.length();
      take(count);
    }
    return total;
  };
  if (!sizes) return readOpen;
  const low = Number(sizes.low);
  const high = Number(sizes.high);
  let readRoot: () => void;
  if (high >= LARGE_SIZE) {
    readRoot = () => {
      const total = readOpen();
      if (total < low || total > high) throw new Unreadable(`has a size of ${total}, which is outside ${sizes}`);
    };
  } else {
    const readExtra = boundedReader(bits, high - low);
    readRoot = () => take(low + (readExtra() as number));
  }
  return sizes.extensible ? () => (bits.bit() ? readOpen() : readRoot()) : readRoot;
}
