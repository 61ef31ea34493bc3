// The text that is being written. Functions hand on the place where it ends, `at`, since making room may move it.
import { MAX_ROW_BYTES } from "../../packages/core/src/kernel/text/constants";
import { allocate } from "../memory";

/** Throws the error for a row of more than MAX_ROW_BYTES. */
declare function refuseRow(): void;

/** TypeScript takes the text once there is this much, while it is still in the processor's cache. */
const PIECE_BYTES: usize = 128 << 10;
/** What may be written after any `reserve`, beyond its length: a number or a time, punctuation, and their spill. */
const SLACK: usize = 192;

export let output: usize = 0;
export let outputLength: usize = 0;
let outputEnd: usize = 0;

/** Must be called after `heap.reset()`. */
export function createOutput(): void {
  output = allocate(2 * PIECE_BYTES + SLACK);
  outputEnd = output + 2 * PIECE_BYTES;
}

/** Makes room for `length` bytes and the slack, and returns where `at` then is. */
export function reserve(at: usize, length: usize): usize {
  return <u64>at + length > outputEnd ? growOutput(at - output, length) : at;
}

function growOutput(kept: usize, length: usize): usize {
  if (<u64>kept + length > <u64>MAX_ROW_BYTES) refuseRow();
  const capacity = min<usize>(2 * (kept + length), MAX_ROW_BYTES);
  const larger = allocate(capacity + SLACK);
  memory.copy(larger, output, kept);
  output = larger;
  outputEnd = larger + capacity;
  return larger + kept;
}

/** Adds a copy of some bytes. */
export function append(from: usize, end: usize, at: usize): usize {
  const length = end - from;
  at = reserve(at, length);
  v128.store(at, v128.load(from));
  v128.store(at, v128.load(from, 16), 16);
  for (let done: usize = 32; done < length; done += 16) v128.store(at + done, v128.load(from + done));
  return at + length;
}

/** Adds a byte within the slack. */
export function appendByte(byte: u8, at: usize): usize {
  store<u8>(at, byte);
  return at + 1;
}

/** Writes rows from `row` until a piece is full or `end` is reached, and returns the next row. */
export function writePiece(row: i32, end: i32, writeRow: (row: i32, at: usize) => usize): i32 {
  let at = output;
  while (row < end && at - output < PIECE_BYTES) at = writeRow(row++, at);
  outputLength = at - output;
  return row;
}
