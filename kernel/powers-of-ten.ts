// The first 128 bits of each power of ten that a double needs, rounded up. Each is worked out when it is first used.

const LEAST_POWER = -292;
const MOST_POWER = 324;
/** Five to this power is the last that 128 bits hold. */
const MOST_EXACT_POWER = 55;
const TABLE = memory.data(16 * (MOST_POWER - LEAST_POWER + 1), 16);

/** A long number, least word first. A one in its middle word has room to be multiplied or divided by 5³²⁴. */
const WORD_COUNT = 57;
const WORDS = memory.data(4 * WORD_COUNT, 4);

/** Where the bits of ten to the `power` are: the low half, then the high half. */
export function bitsOfPower(power: i32): usize {
  const entry = TABLE + 16 * (power - LEAST_POWER);
  if (load<u64>(entry, 8) == 0) growTable(entry, power);
  return entry;
}

/** Powers of ten and of five have the same bits. */
function growTable(entry: usize, power: i32): void {
  memory.fill(WORDS, 0, 4 * WORD_COUNT);
  store<u32>(WORDS + 4 * (WORD_COUNT >> 1), 1);
  for (let done = 0; done < power; done++) multiplyByFive();
  for (let done = 0; done > power; done--) divideByFive();

  let top = WORDS + 4 * (WORD_COUNT - 1);
  while (load<u32>(top) == 0) top -= 4;
  const shift = <u64>clz(load<u32>(top));
  for (let word: usize = 0; word < 4; word++)
    store<u32>(entry + 12 - 4 * word, <u32>((load<u64>(top - 4 - 4 * word) << shift) >> 32));
  // No low half is all ones, so this never carries.
  if (power < 0 || power > MOST_EXACT_POWER) store<u64>(entry, load<u64>(entry) + 1);
}

function multiplyByFive(): void {
  let carry: u64 = 0;
  for (let index = 0; index < WORD_COUNT; index++) {
    const product = 5 * <u64>load<u32>(WORDS + 4 * index) + carry;
    store<u32>(WORDS + 4 * index, <u32>product);
    carry = product >> 32;
  }
}

function divideByFive(): void {
  let rest: u64 = 0;
  for (let index = WORD_COUNT - 1; index >= 0; index--) {
    const dividend = (rest << 32) | load<u32>(WORDS + 4 * index);
    store<u32>(WORDS + 4 * index, <u32>(dividend / 5));
    rest = dividend % 5;
  }
}
