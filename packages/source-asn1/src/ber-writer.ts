import { classOf, numberOf } from "./tags.js";
import { integerContents } from "./values/encode.js";

const HIGH_TAG = 0x1f;
const CONSTRUCTED = 0x20;
/** A tag, a length, and any number that a double holds. */
const SPARE_BYTES = 16;
/** Copying by hand is faster than making a view, up to about here. */
const SHORT_BYTES = 48;

/** Writes values with the shortest definite lengths. A value is opened, filled, and closed. */
export class BerWriter {
  bytes = Buffer.allocUnsafe(1 << 10);
  /** Setting it back takes away what was written since. */
  length = 0;

  /** Gives where the contents start, which `close` needs. */
  open(tag: number, constructed: boolean): number {
    this.reserve(SPARE_BYTES);
    const { bytes } = this;
    const number = numberOf(tag);
    let at = this.length;
    bytes[at++] = (classOf(tag) << 6) | (constructed ? CONSTRUCTED : 0) | Math.min(number, HIGH_TAG);
    if (number >= HIGH_TAG) {
      for (let shift = 21; shift > 0; shift -= 7) if (number >> shift > 0) bytes[at++] = 0x80 | (number >> shift);
      bytes[at++] = number & 0x7f;
    }
    return (this.length = at + 1);
  }

  close(start: number): void {
    const size = this.length - start;
    if (size < 0x80) {
      this.bytes[start - 1] = size;
      return;
    }
    const more = 4 - (Math.clz32(size) >> 3);
    this.reserve(more);
    this.bytes.copyWithin(start + more, start, this.length);
    this.bytes[start - 1] = 0x80 | more;
    this.bytes.writeUIntBE(size, start, more);
    this.length += more;
  }

  /** Opens each tag in turn. All but the last are explicit. */
  openAll(tags: readonly number[], constructed: boolean): number[] {
    return tags.map((tag, index) => this.open(tag, constructed || index < tags.length - 1));
  }

  closeAll(starts: readonly number[]): void {
    for (let index = starts.length - 1; index >= 0; index--) this.close(starts[index]);
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  put(from: Uint8Array, start = 0, end = from.length): void {
    this.reserve(end - start);
    const { bytes } = this;
    if (end - start > SHORT_BYTES) bytes.set(from.subarray(start, end), this.length);
    else for (let at = start, to = this.length; at < end;) bytes[to++] = from[at++];
    this.length += end - start;
  }

  /** The contents of an INTEGER. */
  integer(value: number | bigint): void {
    if (typeof value === "bigint" || (value | 0) !== value) return this.put(integerContents(BigInt(value)));
    this.reserve(4);
    const { bytes } = this;
    const magnitude = value < 0 ? ~value : value;
    for (let shift = (32 - Math.clz32(magnitude)) & 24; shift >= 0; shift -= 8) bytes[this.length++] = value >> shift;
  }

  /** Makes room for `size` more bytes. */
  reserve(size: number): void {
    if (this.length + size <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.length + size));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }

  /** What was written from `start`. It is valid until the next write. */
  since(start: number): Buffer {
    return this.bytes.subarray(start, this.length);
  }
}

export function tlv(tag: number, constructed: boolean, contents: Uint8Array): Buffer {
  const writer = new BerWriter();
  const start = writer.open(tag, constructed);
  writer.put(contents);
  writer.close(start);
  return writer.since(0);
}
