// What a chunk's statistics are sure to say of its values. Where writers are known to err, they say nothing.
import { Physical } from "../constants.js";
import { Conversion } from "./constants.js";
import type { Footer } from "./footer.js";
import type { Statistics } from "./metadata.js";
import type { Leaf } from "./nodes.js";

/** A value as our columns store it, with bytes for a string. */
export type Bound = number | bigint | Buffer;

/** No value but NaN lies outside these. They need not be values themselves, since writers shorten long ones. */
export interface Bounds {
  readonly min: Bound;
  readonly max: Bound;
}

export type Writer = Pick<Footer, "createdBy" | "columnOrders">;

const INFINITE_TIME = 2n ** 63n - 1n;
const UNSIGNED = [Conversion.UnsignedByte, Conversion.UnsignedShort, Conversion.UnsignedInt, Conversion.UnsignedLong];
/** Before it took Arrow's name, it compared the bytes of decimals wrongly. */
const OLD_PARQUET_CPP = /^parquet-cpp version/;

export function boundsOf(
  leaf: Leaf,
  statistics: Statistics,
  { columnOrders, createdBy = "" }: Writer,
): Bounds | undefined {
  if (leaf.toText || leaf.isUntyped || leaf.isTooLong) return undefined;
  if (leaf.conversion === Conversion.BytesDecimal && OLD_PARQUET_CPP.test(createdBy)) return undefined;
  const isSigned = leaf.physical < Physical.ByteArray && !UNSIGNED.includes(leaf.conversion);
  const hasKnownOrder = columnOrders ? columnOrders[leaf.index]?.byType !== undefined : isSigned;
  if (!hasKnownOrder) return undefined;
  const min = readBound(leaf, statistics.min ?? (isSigned ? statistics.signedMin : undefined));
  const max = readBound(leaf, statistics.max ?? (isSigned ? statistics.signedMax : undefined));
  if (min === undefined || max === undefined || Number.isNaN(min) || Number.isNaN(max)) return undefined;
  return compare(min, max) <= 0 ? { min, max } : undefined;
}

/** In the order of core's filters: bytes as unsigned, the two zeros as one, and NaN after every number. */
export function compare(left: Bound, right: Bound): number {
  if (typeof left === "object") return left.compare(right as Buffer);
  if (left < (right as number)) return -1;
  return left > (right as number) ? 1 : Number(Number.isNaN(left)) - Number(Number.isNaN(right));
}

function readBound({ physical, conversion }: Leaf, bytes: Buffer | undefined): Bound | undefined {
  if (bytes === undefined) return undefined;
  const { length } = bytes;
  if (physical === Physical.Boolean) return length === 1 ? bytes[0] & 1 : undefined;
  if (physical === Physical.Float) return length === 4 ? bytes.readFloatLE() : undefined;
  if (physical === Physical.Double) return length === 8 ? bytes.readDoubleLE() : undefined;
  if (physical === Physical.Int32 && length === 4)
    return UNSIGNED.includes(conversion) ? bytes.readUInt32LE() : bytes.readInt32LE();
  if (physical === Physical.Int64 && length === 8) return readLong(conversion, bytes);
  if (physical < Physical.ByteArray) return undefined;
  if (conversion === Conversion.BytesDecimal && length > 0 && length <= 16)
    return BigInt.asIntN(8 * length, BigInt(`0x${bytes.toString("hex")}`));
  return conversion === Conversion.None ? bytes : undefined;
}

/** Times become microseconds as in kernel/read/convert.ts, which keeps their order unless they are infinite. */
function readLong(conversion: Conversion, bytes: Buffer): bigint | undefined {
  if (conversion === Conversion.UnsignedLong) return bytes.readBigUInt64LE();
  const value = bytes.readBigInt64LE();
  if (conversion === Conversion.None || conversion === Conversion.LongDecimal) return value;
  if (value === INFINITE_TIME || value <= -INFINITE_TIME) return undefined;
  if (conversion === Conversion.Millis) return value * 1000n;
  return value / 1000n - (conversion === Conversion.Nanos && value % 1000n < 0n ? 1n : 0n);
}
