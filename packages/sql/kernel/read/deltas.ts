// DELTA_BINARY_PACKED: a first number, then blocks of differences, each cut into parts with a bit width of their own.
import { lowBits } from "../../../../kernel/bits";
import { Region } from "../../../../kernel/memory";
import { Fault } from "../../src/parquet/read/constants";
import { Cursor } from "./cursor";
import { fail } from "./host";
import { extend } from "./memory";
import { bitsAt } from "./runs";

/** Writes the numbers as `T` into a region, behind the `kept` bytes of it, and gives their count. */
export function readDeltas<T>(from: Cursor, maxCount: usize, region: Region, kept: usize): usize {
  const blockSize = from.varint();
  const parts = from.varint();
  const count = from.varint();
  let value = from.zigzag();
  if (count > maxCount || parts == 0 || blockSize == 0 || blockSize > u32.MAX_VALUE) fail(Fault.Values);
  const partSize = blockSize / parts;
  if (partSize * parts != blockSize || partSize % 8 != 0) fail(Fault.Values);

  let to = extend(region, kept, kept + count * sizeof<T>()) + kept;
  const end = to + <usize>count * sizeof<T>();
  store<T>(to, <T>value);
  for (to += sizeof<T>(); to < end;) {
    const least = from.zigzag();
    const widths = from.take(parts);
    for (let part: usize = 0; part < parts && to < end; part++) {
      const width = <u64>load<u8>(widths + part);
      const size = min<u64>(partSize, (end - to) / sizeof<T>());
      if (width > 64 || size * width > <u64>from.left * 8) fail(Fault.Values);
      // The last part is padded, though not by every writer.
      let bit = <u64>from.take(min<u64>((partSize * width) >> 3, from.left)) * 8;
      for (const partEnd = to + <usize>size * sizeof<T>(); to < partEnd; to += sizeof<T>(), bit += width) {
        value += least + numberAt(bit, width);
        store<T>(to, <T>value);
      }
    }
  }
  return <usize>count;
}

function numberAt(bit: u64, width: u64): u64 {
  if (width <= 56) return bitsAt(bit) & lowBits(width);
  return (bitsAt(bit) & lowBits(32)) | ((bitsAt(bit + 32) & lowBits(width - 32)) << 32);
}
