/** A Buffer over the same memory, for its text and search methods. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function startsWith(bytes: Uint8Array, prefix: readonly number[], at = 0): boolean {
  return prefix.every((byte, index) => bytes[at + index] === byte);
}

export function isLineBreak(byte: number): boolean {
  return byte === 0x0a || byte === 0x0d;
}

export const KIB = 1024;
export const MIB = 1024 * KIB;
