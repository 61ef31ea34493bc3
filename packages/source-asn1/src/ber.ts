import { MAX_DEPTH, MAX_TAG_NUMBER } from "./constants.js";
import { tagOf } from "./tags.js";

export { MAX_DEPTH };

/** Results that are not positions: the bytes cannot be BER, or more of them are needed to tell. */
export const INVALID = -1;
export const MORE = -2;
/** In place of a length. */
export const INDEFINITE = -1;

/** Reads tags and lengths. It keeps the last in its fields, so that hopping over records allocates nothing. */
export class Header {
  tag = 0;
  constructed = false;
  length = 0;

  /** Returns where the contents start. */
  read(bytes: Uint8Array, at: number, end = bytes.length): number {
    if (at + 2 > end) return MORE;
    const first = bytes[at++];
    let number = first & 0x1f;
    if (number === 0x1f) {
      number = 0;
      for (let count = 0, more = true; more; count++) {
        if (count === 8) return INVALID;
        if (at + 2 > end) return MORE;
        more = bytes[at] >= 0x80;
        number = Math.min(MAX_TAG_NUMBER, number * 128 + (bytes[at++] & 0x7f));
      }
    }
    this.tag = tagOf(first >> 6, number);
    this.constructed = (first & 0x20) !== 0;
    const size = bytes[at++];
    if (this.tag === 0 || size === 0xff || (size === 0x80 && !this.constructed)) return INVALID;
    if (size <= 0x80) {
      this.length = size === 0x80 ? INDEFINITE : size;
      return at;
    }
    if (at + size - 0x80 > end) return MORE;
    let length = 0;
    for (let count = size - 0x80; count > 0; count--) length = length * 256 + bytes[at++];
    this.length = length;
    return length > Number.MAX_SAFE_INTEGER ? INVALID : at;
  }
}

const header = new Header();

export function isEndOfContents(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === 0 && bytes[at + 1] === 0;
}

/** Where the value at `at` ends, which may be beyond the bytes. It descends only into indefinite lengths. */
export function hop(bytes: Uint8Array, at: number): number {
  let depth = 0;
  do {
    if (depth > 0 && isEndOfContents(bytes, at)) {
      at += 2;
      depth--;
      continue;
    }
    at = header.read(bytes, at);
    if (at < 0) return at;
    if (header.length !== INDEFINITE) at += header.length;
    else if (++depth > MAX_DEPTH) return INVALID;
  } while (depth > 0);
  return at;
}

/** Where the value at `at` ends, if at every level the children fill their parent exactly. */
export function checkValue(bytes: Uint8Array, at: number, limit = Infinity, depth = 0): number {
  at = header.read(bytes, at);
  if (at < 0) return at;
  const { length, constructed } = header;
  const end = length === INDEFINITE ? limit : at + length;
  if (at > limit || end > limit || (constructed && depth === MAX_DEPTH)) return INVALID;
  if (!constructed) return end > bytes.length ? MORE : end;
  while (at < end) {
    if (length === INDEFINITE && isEndOfContents(bytes, at)) return at + 2 <= limit ? at + 2 : INVALID;
    if ((at = checkValue(bytes, at, end, depth + 1)) < 0) return at;
  }
  return length === INDEFINITE ? INVALID : end;
}

export interface Tlv {
  readonly tag: number;
  readonly constructed: boolean;
  /** The whole encoding. */
  readonly bytes: Uint8Array;
  readonly contents: Uint8Array;
}

/** The values that stand side by side in some bytes, as far as they are well formed. */
export function* valuesIn(bytes: Uint8Array): Generator<Tlv> {
  for (let at = 0; at < bytes.length;) {
    const end = hop(bytes, at);
    if (end < 0 || end > bytes.length) return;
    const start = header.read(bytes, at);
    const { tag, constructed, length } = header;
    yield {
      tag,
      constructed,
      bytes: bytes.subarray(at, end),
      contents: bytes.subarray(start, length === INDEFINITE ? end - 2 : end),
    };
    at = end;
  }
}

export function firstValue(bytes: Uint8Array): Tlv | undefined {
  return valuesIn(bytes).next().value;
}

/** The contents of the first primitive value within a value, or of the value itself. */
export function innermostContents(encoding: Uint8Array): Uint8Array {
  let value = firstValue(encoding);
  while (value?.constructed) value = firstValue(value.contents);
  return value?.contents ?? encoding.subarray(0, 0);
}
