// These functions must refuse all that src/ber.ts refuses, since that reads again the values that they delimit.
// A header is packed into 64 bits, to stay in a register:
//
//   bits 0-27  length, or INDEFINITE     bits 28-35  size of the header     bit 36  constructed     bits 37-63  tag
import { MAX_DEPTH, MAX_TAG_NUMBER } from "../src/constants";

export type Header = u64;

/** In place of a header or a position: the bytes are not valid BER. */
export const BROKEN: usize = 0;

const INDEFINITE: u32 = 0xfffffff;

export function tagOf(header: Header): u32 {
  return <u32>(header >> 37);
}

export function isConstructed(header: Header): bool {
  return ((header >> 36) & 1) != 0;
}

export function sizeOf(header: Header): usize {
  return (<usize>(header >> 28)) & 0xff;
}

export function lengthOf(header: Header): usize {
  return (<usize>header) & INDEFINITE;
}

export function isIndefinite(header: Header): bool {
  return lengthOf(header) == INDEFINITE;
}

export function isEndOfContents(at: usize, limit: usize): bool {
  return load<u16>(at) == 0 && at + 2 <= limit;
}

/** The header at `start`, if it and its contents end by `limit`. It may look two bytes past that; the input is padded. */
export function readHeader(start: usize, limit: usize): Header {
  const first = <u32>load<u8>(start);
  const second = <u32>load<u8>(start, 1);
  // Nearly every header has a tag of one or two bytes and a length of one. Choosing between them takes no branch.
  const long = <u32>((first & 0x1f) == 0x1f);
  const length = <u32>load<u8>(start + long, 1);
  if ((second | length) & 0x80) return readLongHeader(start, limit);
  const size = 2 + long;
  const header = pack(first, select<u32>(second, first & 0x1f, long), size, length);
  return select<Header>(header, BROKEN, (<u32>(start + size + length <= limit)) & (<u32>(tagOf(header) != 0)));
}

function readLongHeader(start: usize, limit: usize): Header {
  let at = start;
  const first = <u32>load<u8>(at++);
  let number = <u64>(first & 0x1f);
  if (number == 0x1f) {
    number = 0;
    do {
      if (at >= limit || at - start > 8) return BROKEN;
      number = (number << 7) | (load<u8>(at) & 0x7f);
    } while (load<u8>(at++) & 0x80);
  }
  if (at >= limit || (first < 0x40 && number == 0)) return BROKEN;
  let length = <u64>load<u8>(at++);
  if (length == 0xff || (length == 0x80 && !(first & 0x20))) return BROKEN;
  const indefinite = length == 0x80;
  if (length >= 0x80) {
    let count = length - 0x80;
    for (length = 0; count > 0; count--) {
      if (at >= limit || length >= INDEFINITE) return BROKEN;
      length = (length << 8) | load<u8>(at++);
    }
  }
  if (length > <u64>(limit - at)) return BROKEN;
  return pack(first, <u32>min<u64>(number, MAX_TAG_NUMBER), <u32>(at - start), indefinite ? INDEFINITE : <u32>length);
}

function pack(first: u32, number: u32, size: u32, length: u32): Header {
  return ((<u64>((number << 3) | (first >> 5))) << 36) | ((<u64>size) << 28) | length;
}

/** Where the value at `start` ends. */
export function endOf(start: usize, header: Header, limit: usize): usize {
  const at = start + sizeOf(header);
  return isIndefinite(header) ? skipIndefinite(at, limit) : at + lengthOf(header);
}

function skipIndefinite(at: usize, limit: usize): usize {
  for (let depth = 1; depth > 0;) {
    if (isEndOfContents(at, limit)) {
      at += 2;
      depth--;
      continue;
    }
    const header = readHeader(at, limit);
    if (!header) return BROKEN;
    at += sizeOf(header);
    if (!isIndefinite(header)) at += lengthOf(header);
    else if (++depth > MAX_DEPTH) return BROKEN;
  }
  return at;
}
