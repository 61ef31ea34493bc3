// Bits of numbers, and bitmaps as Arrow lays them out.

/** A mask of up to 63 bits. */
export function lowBits(count: u64): u64 {
  return ((<u64>1) << count) - 1;
}

/** How many bits the numbers up to `greatest` need. */
export function bitWidth(greatest: u32): u32 {
  return 32 - clz(greatest);
}

export function bitAt(bitmap: usize, index: i32): bool {
  return ((load<u8>(bitmap + (index >> 3)) >> ((<u8>index) & 7)) & 1) != 0;
}

/** The bitmap must have room for whole words of 32 bits. */
export function setBit(bitmap: usize, index: u32): void {
  const word = bitmap + ((index >> 5) << 2);
  store<u32>(word, load<u32>(word) | (1 << index));
}
