// Just enough of FlatBuffers to find one's way in Arrow's metadata. Reading past the bytes throws a RangeError.

/** Where a field of the table at `table` is, or undefined if it has its default. */
export function fieldAt(bytes: Buffer, table: number, index: number): number | undefined {
  const layout = table - bytes.readInt32LE(table);
  const offset = 4 + 2 * index < bytes.readUInt16LE(layout) ? bytes.readUInt16LE(layout + 4 + 2 * index) : 0;
  return offset === 0 ? undefined : table + offset;
}

/** Follows the pointer at `at`. */
export function pointee(bytes: Buffer, at: number): number {
  return at + bytes.readUInt32LE(at);
}

/** Where the table is that a field points to. */
export function tableAt(bytes: Buffer, table: number, index: number): number | undefined {
  const at = fieldAt(bytes, table, index);
  return at === undefined ? undefined : pointee(bytes, at);
}

/** A field of 64 bits that is zero by default. */
export function countAt(bytes: Buffer, table: number, index: number): number {
  const at = fieldAt(bytes, table, index);
  return at === undefined ? 0 : Number(bytes.readBigUInt64LE(at));
}

/** Where each element is, of the vector that a field points to. */
export function elementsAt(bytes: Buffer, table: number, index: number, stride: number): number[] {
  const vector = tableAt(bytes, table, index);
  if (vector === undefined) return [];
  const length = bytes.readUInt32LE(vector);
  if (vector + 4 + length * stride > bytes.length) throw new RangeError("a list runs past the end of its message");
  return Array.from({ length }, (_, element) => vector + 4 + element * stride);
}
