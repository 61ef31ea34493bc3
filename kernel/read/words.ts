// `true`, `false` and `null`.
import { byteAt } from "../bytes";

/** Their first four bytes, as little-endian words. */
const TRUE: u32 = 0x65757274;
const FALS: u32 = 0x736c6166;
const NULL: u32 = 0x6c6c756e;
const LETTER_E: u8 = 0x65;

export function isTrueAt(at: usize): bool {
  return load<u32>(at) == TRUE;
}

export function isFalseAt(at: usize): bool {
  return load<u32>(at) == FALS && byteAt(at + 4) == LETTER_E;
}

export function isNullAt(at: usize): bool {
  return load<u32>(at) == NULL;
}

export function isPlainBoolean(start: usize, end: usize): bool {
  return end - start == 4 ? isTrueAt(start) : end - start == 5 && isFalseAt(start);
}
