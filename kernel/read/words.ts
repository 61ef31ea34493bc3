// `true`, `false` and `null`.
import { lowBits } from "../bits";
import { FALSE, NULL, TRUE } from "../words";

export function isTrueAt(at: usize): bool {
  return load<u32>(at) == <u32>TRUE;
}

export function isFalseAt(at: usize): bool {
  return (load<u64>(at) & lowBits(40)) == FALSE;
}

export function isNullAt(at: usize): bool {
  return load<u32>(at) == NULL;
}

export function isPlainBoolean(start: usize, end: usize): bool {
  return end - start == 4 ? isTrueAt(start) : end - start == 5 && isFalseAt(start);
}
