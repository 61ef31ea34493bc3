// Each fill makes a column of `rows` from a node's cells, and describes it in `column`. One that returns false met a
// value that it does not handle. TypeScript then takes the column's bytes instead, and decides what is wrong with it.
import { setBit } from "../../../kernel/bits";
import { copy } from "../../../kernel/bytes";
import { addUp } from "../../../kernel/offsets";
import { NAMED_NUMBERS } from "../src/constants";
import { Cell, CELL_BYTES, cellCount } from "./cells";
import { Node, reserve } from "./nodes";

/** The buffers lie side by side, each aligned to eight bytes, from `validity` to `end`. */
@unmanaged
export class Column {
  validity: usize;
  /** Numbers, bits or offsets. */
  values: usize;
  data: usize;
  end: usize;
}

export const column = changetype<Column>(memory.data(16));

const REVERSED = memory.data<u8>([7, 6, 5, 4, 3, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0]);

let output: usize = 0;
let outputCapacity: usize = 0;

/** Starts a column of nulls, with `valueBytes` of zeros and room for `dataBytes`. */
export function startColumn(rows: u32, valueBytes: usize, dataBytes: usize): void {
  const bitmapBytes = (<usize>((rows + 63) >> 6)) << 3;
  const fixed = bitmapBytes + ((valueBytes + 7) & ~7);
  if (fixed + dataBytes >= outputCapacity) {
    outputCapacity = 2 * (fixed + dataBytes) + 8;
    output = reserve(outputCapacity);
  }
  memory.fill(output, 0, fixed);
  column.validity = output;
  column.values = output + bitmapBytes;
  column.end = column.data = output + fixed;
}

/** Starts a column of strings or lists. Lengths are stored one place on, where `finishOffsets` adds them up. */
export function startOffsets(rows: u32, dataBytes: usize): void {
  startColumn(rows, (rows + 4) * 4, dataBytes);
}

export function setLength(lengths: usize, row: u32, length: usize): void {
  store<u32>(lengths + row * 4, <u32>length, 4);
}

export function finishOffsets(node: Node, rows: u32, dataEnd: usize): bool {
  markValid(node, rows);
  addUp(column.values, rows + 1);
  column.end = dataEnd;
  return true;
}

/** Sets the validity bits of the rows that have a cell. */
export function markValid(node: Node, rows: u32): void {
  const validity = column.validity;
  if (cellCount(node) == rows) memory.fill(validity, 0xff, (rows + 7) >> 3);
  else for (let at = node.cells, last = node.cellsNext; at < last; at += CELL_BYTES) setBit(validity, cellAt(at).row);
}

/** WebAssembly has no instruction that swaps a word's bytes, but it has one for a vector's. */
export function bigEndianAt(at: usize): u64 {
  return i64x2.extract_lane(i8x16.swizzle(v128.load64_zero(at), v128.load(REVERSED)), 0);
}

export function reversed(word: u64): u64 {
  return i64x2.extract_lane(i8x16.swizzle(i64x2.splat(word), v128.load(REVERSED)), 0);
}

export function cellAt(at: usize): Cell {
  return changetype<Cell>(at);
}

export function fillValidity(node: Node, rows: u32): bool {
  startColumn(rows, 0, 0);
  markValid(node, rows);
  return true;
}

export function fillLists(node: Node, rows: u32): bool {
  startOffsets(rows, 0);
  for (let at = node.cells, last = node.cellsNext; at < last; at += CELL_BYTES)
    setLength(column.values, cellAt(at).row, cellAt(at).end - cellAt(at).start);
  return finishOffsets(node, rows, column.data);
}

export function fillBytes(node: Node, rows: u32): bool {
  let size: usize = 0;
  for (let at = node.cells, last = node.cellsNext; at < last; at += CELL_BYTES)
    size += cellAt(at).end - cellAt(at).start;
  startOffsets(rows, size);
  let to = column.data;
  for (let at = node.cells, last = node.cellsNext; at < last; at += CELL_BYTES)
    to = append(cellAt(at).row, cellAt(at).start, cellAt(at).end, to);
  return finishOffsets(node, rows, to);
}

/** `names` has a start and an end for each number below NAMED_NUMBERS, both zero where it has no name. */
export function fillNames(node: Node, rows: u32, names: usize, longest: usize): bool {
  startOffsets(rows, ((node.cellsNext - node.cells) / CELL_BYTES) * longest);
  let to = column.data;
  for (let at = node.cells, last = node.cellsNext; at < last; at += CELL_BYTES) {
    const cell = cellAt(at);
    const number = <usize>load<u8>(cell.start);
    if (cell.end - cell.start != 1 || number >= <usize>NAMED_NUMBERS || !load<usize>(names + number * 8)) return false;
    to = append(cell.row, load<usize>(names + number * 8), load<usize>(names + number * 8, 4), to);
  }
  return finishOffsets(node, rows, to);
}

export function fillInts(node: Node, rows: u32, unsigned: bool): bool {
  return fillIntegers<i32>(node, rows, unsigned);
}

export function fillLongs(node: Node, rows: u32, unsigned: bool): bool {
  return fillIntegers<i64>(node, rows, unsigned);
}

/** A BOOLEAN has one byte. A NULL has none, and is true by being there. */
export function fillBooleans(node: Node, rows: u32, length: usize): bool {
  startColumn(rows, (rows + 7) >> 3, 0);
  for (let at = node.cells, last = node.cellsNext; at < last; at += CELL_BYTES) {
    const cell = cellAt(at);
    if (cell.end - cell.start != length) return false;
    setBit(column.validity, cell.row);
    if (length == 0 || load<u8>(cell.start)) setBit(column.values, cell.row);
  }
  return true;
}

function fillIntegers<T>(node: Node, rows: u32, unsigned: bool): bool {
  startColumn(rows, rows * sizeof<T>(), 0);
  const least: i64 = unsigned ? 0 : i64.MIN_VALUE;
  const values = column.values;
  for (let at = node.cells, last = node.cellsNext; at < last; at += CELL_BYTES) {
    const cell = cellAt(at);
    const length = cell.end - cell.start;
    if (length - 1 >= 8) return false;
    const value = (<i64>bigEndianAt(cell.start)) >> (64 - 8 * <i64>length);
    if (<i64>(<T>value) != value || value < least) return false;
    store<T>(values + cell.row * sizeof<T>(), <T>value);
  }
  markValid(node, rows);
  return true;
}

/** Returns the end of the copy. */
function append(row: u32, start: usize, end: usize, to: usize): usize {
  copy(start, end - start, to);
  setLength(column.values, row, end - start);
  return to + (end - start);
}
