import type { Column } from "./batch.js";

export function newBitmap(length: number): Uint8Array {
  return new Uint8Array((length + 7) >> 3);
}

export function getBit(bitmap: Uint8Array, index: number): boolean {
  return (bitmap[index >> 3] & (1 << (index & 7))) !== 0;
}

export function setBit(bitmap: Uint8Array, index: number): void {
  bitmap[index >> 3] |= 1 << (index & 7);
}

/** Whether a row holds a value, and not null. */
export function isValid({ validity }: Column, row: number): boolean {
  return validity === undefined || getBit(validity, row);
}

export function countNulls({ length, validity }: Column): number {
  if (!validity) return 0;
  let valid = 0;
  let at = 0;
  for (; at + 32 <= length; at += 32) {
    const byte = at >> 3;
    let bits = validity[byte] | (validity[byte + 1] << 8) | (validity[byte + 2] << 16) | (validity[byte + 3] << 24);
    bits -= (bits >>> 1) & 0x55555555;
    bits = (bits & 0x33333333) + ((bits >>> 2) & 0x33333333);
    valid += Math.imul((bits + (bits >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  for (; at < length; at++) if (getBit(validity, at)) valid++;
  return length - valid;
}
