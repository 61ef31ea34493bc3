// The least and greatest values of a chunk, as its statistics hold them.
import { Physical } from "../constants.js";
import type { WritingKernel } from "./kernel.js";
import type { Leaf } from "./layout.js";

export interface Bound {
  readonly bytes: Uint8Array;
  /** False if it was shortened, and so is no value of the chunk. */
  readonly isExact: boolean;
}

export interface Bounds {
  readonly least: Bound;
  readonly greatest: Bound;
}

/** Longer values are cut, to keep the footer small. */
const MAX_BOUND_BYTES = 256;
const LENGTH_BYTES = 4;
const SIGN_BIT = 0x80;
/** No character comes straight after these. */
const LAST_CHARACTERS = /[\ud7ff\u{10ffff}]*$/u;

const SIZES: Partial<Record<Physical, number>> = {
  [Physical.Boolean]: 1,
  [Physical.Int32]: 4,
  [Physical.Int64]: 8,
  [Physical.Float]: 4,
  [Physical.Double]: 8,
  [Physical.FixedLenByteArray]: 16,
};

/** Of the kernel's current chunk, if it has any. They last until the next call into the kernel. */
export function boundsOf(kernel: WritingKernel, { type, physical }: Leaf): Bounds | undefined {
  if (kernel.wasm.least.value === 0) return undefined;
  const least = valueAt(kernel, kernel.wasm.least.value >>> 0, physical);
  const greatest = valueAt(kernel, kernel.wasm.greatest.value >>> 0, physical);
  if (type === "float" || type === "double")
    return { least: exact(signedIfZero(least, SIGN_BIT)), greatest: exact(signedIfZero(greatest, 0)) };
  const isText = type === "string";
  const above = isShort(greatest) ? exact(greatest) : shortAndAbove(greatest, isText);
  if (!above) return undefined;
  return { least: isShort(least) ? exact(least) : { bytes: startOf(least, isText), isExact: false }, greatest: above };
}

function valueAt({ bytes }: WritingKernel, address: number, physical: Physical): Uint8Array {
  const size = SIZES[physical];
  if (size !== undefined) return bytes.subarray(address, address + size);
  const start = address + LENGTH_BYTES;
  return bytes.subarray(start, start + new DataView(bytes.buffer).getUint32(address, true));
}

/** The two zeros are equal, so the format wants the negative one as a least value, and the other as a greatest. */
function signedIfZero(float: Uint8Array, sign: number): Uint8Array {
  const last = float.length - 1;
  const isZero = float.every((byte, index) => (index === last ? byte & ~SIGN_BIT : byte) === 0);
  return isZero ? float.with(last, sign) : float;
}

function exact(bytes: Uint8Array): Bound {
  return { bytes, isExact: true };
}

function isShort(value: Uint8Array): boolean {
  return value.length <= MAX_BOUND_BYTES;
}

/** Text is cut between characters. */
function startOf(value: Uint8Array, isText: boolean): Uint8Array {
  let end = MAX_BOUND_BYTES;
  while (isText && (value[end] & 0xc0) === 0x80) end--;
  return value.subarray(0, end);
}

/** The start of a value, up to the last byte or character that has a next one, which takes its place. */
function shortAndAbove(value: Uint8Array, isText: boolean): Bound | undefined {
  const start = Buffer.from(startOf(value, isText));
  if (!isText) {
    const last = start.findLastIndex((byte) => byte < 0xff);
    return last < 0 ? undefined : { bytes: start.subarray(0, last + 1).with(last, start[last] + 1), isExact: false };
  }
  const characters = [...start.toString().replace(LAST_CHARACTERS, "")];
  const last = characters.pop()?.codePointAt(0);
  if (last === undefined) return undefined;
  return { bytes: Buffer.from(characters.join("") + String.fromCodePoint(last + 1)), isExact: false };
}
