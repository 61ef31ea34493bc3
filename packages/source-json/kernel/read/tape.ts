// The values of some records, in the order of their text. An object or an array stands before what it holds.
import { regionAt } from "../../../../kernel/memory";
import { Kind } from "../../src/constants";
import { Path } from "./paths";

/** More than a block of usual size can have. A record that would pass this is odd. */
const MAX_ENTRIES: usize = 1 << 20;

@unmanaged
export class Entry {
  path: Path;
  kind: Kind;
  /** For a string, what is between its quotes. An object or an array has no `end`. */
  start: usize;
  end: usize;
}

/** Beside `Kind.String`, for one that has escapes. */
export const ESCAPED = 64;

const tape = regionAt(memory.data(8));
let capacity: usize = 0;
export let entryCount: usize = 0;

/** Empties the tape, and makes room for `rows` records that have `textLength` bytes in all. */
export function startTape(textLength: usize, rows: usize): void {
  // Every value but a record's first takes two bytes.
  capacity = min(MAX_ENTRIES, (textLength >> 1) + rows);
  // An odd record takes an entry even when the tape is full.
  tape.reserve((capacity + rows) * offsetof<Entry>());
  entryCount = 0;
}

export function isTapeFull(): bool {
  return entryCount >= capacity;
}

export function entryAt(index: usize): Entry {
  return changetype<Entry>(tape.start + index * offsetof<Entry>());
}

export function addEntry(path: Path, kind: Kind, start: usize, end: usize): void {
  const entry = entryAt(entryCount++);
  entry.path = path;
  entry.kind = kind;
  entry.start = start;
  entry.end = end;
}

export function rewindTape(count: usize): void {
  entryCount = count;
}

/** Must be called after `heap.reset()`. */
export function forgetTape(): void {
  tape.forget();
}
