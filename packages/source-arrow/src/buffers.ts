import { Type, type Batch } from "@uwdata/flechette";

/** Throws unless a column's buffers hold as many values as it claims. Its children are not looked into. */
export function checkBuffers(batch: Batch<unknown>): void {
  const { type, length, nullCount, validity } = batch;
  if (length === 0 || type.typeId === Type.Null) return;
  if ((nullCount > 0 && 8 * validity.length < length) || !hasAllValues(batch))
    throw new RangeError(`a column's buffers do not hold its ${length} values`);
}

function hasAllValues({ type, length, values, offsets, children }: Batch<unknown>): boolean {
  if (type.typeId === Type.Struct) return children.every((child) => child.length >= length);
  if (type.typeId === Type.FixedSizeList) return type.stride >= 0 && children[0].length >= length * type.stride;
  if (offsets) {
    for (let row = 0; row < length; row++) if (!(offsets[row] <= offsets[row + 1])) return false;
    return offsets[0] >= 0 && offsets[length] <= (children?.[0] ?? values).length;
  }
  if (type.typeId === Type.Bool) return 8 * values.length >= length;
  if (type.typeId === Type.Decimal) return 8 * values.byteLength >= length * type.bitWidth;
  if (type.typeId === Type.FixedSizeBinary) return type.stride >= 0 && values.length >= length * type.stride;
  if (type.typeId === Type.Utf8View || type.typeId === Type.BinaryView) return values.byteLength >= 16 * length;
  return values.length >= length;
}
