// Positions are addresses in the one linear memory. Its regions, in order, and what bounds each:
//
//   names      hash table of keys, labels and zones   never more than half full (names.ts)
//   slots      a Slot for each column or paired key   slotCount
//   cells      for each slot, a list of Cells         a slot has at most one cell in a row
//   lines      a Line for each row                    findLines and addLine stop at rowCapacity
//   deferred   cells for TypeScript to convert        at most one in a row, for one column at a time
//   input      the block of text                      PADDING on both sides, so vector loads may overshoot
//   strays     pairs that have no slot                each takes at least three bytes of input
//   output     Arrow buffers                          unescaping only shortens text; ROW_BYTES for each cell besides
//
// The last three are allocated again when a larger block arrives. The old regions are abandoned.

export const PADDING: usize = 64;
/** The most output that a row of a column needs beside its text: a 64-bit value and a validity bit. */
const ROW_BYTES: usize = 9;

/** A value in the input. */
@unmanaged
export class Cell {
  row: i32;
  start: usize;
  end: usize;
}

@unmanaged
export class Slot {
  /** The latest cell. The list starts with a sentinel, whose row is -1. */
  last: Cell;
  /** The marks of all the pivots that moved a value here. */
  marks: u32;
}

@unmanaged
export class Line {
  start: usize;
  end: usize;
  /** How many header fields were found: 7 in a sound record, 0 without a marker, -1 if the line is empty. */
  fields: i32;
}

/** A value that goes to no column. It starts as a Cell does. */
@unmanaged
export class Stray extends Cell {
  kind: StrayKind;
  keyStart: usize;
  keyEnd: usize;
}

export const enum StrayKind {
  UnknownKey,
  /** Replaced by a later value of the same key. */
  Duplicate,
  /** Text before the first key. */
  Unkeyed,
  /** A label that has no slot, so that its pair was not pivoted. */
  UnknownLabel,
}

export const CELL_BYTES = offsetof<Cell>();

export let rowCapacity = 0;
export let lines: usize = 0;
export let deferredCells: usize = 0;
export let strays: usize = 0;
export let strayCount = 0;
export let output: usize = 0;
export let outputEnd: usize = 0;

let slotCount = 0;
let slots: usize = 0;
let cells: usize = 0;
let input: usize = 0;
let inputCapacity: usize = 0;

/** Starts afresh: everything allocated before, names included, is forgotten. */
export function createSlots(count: i32, rows: i32): void {
  heap.reset();
  slotCount = count;
  rowCapacity = rows;
  slots = heap.alloc(count * offsetof<Slot>());
  cells = heap.alloc(count * (rows + 1) * CELL_BYTES);
  lines = heap.alloc(rows * offsetof<Line>());
  deferredCells = heap.alloc(rows * sizeof<usize>());
  inputCapacity = 0;
  for (let index = 0; index < count; index++) {
    sentinel(index).row = -1;
    slotAt(index).marks = 0;
  }
}

/** Returns where to put a block of this many bytes. */
export function reserveInput(length: usize): usize {
  if (length >= inputCapacity) {
    inputCapacity = length + (length >> 2) + 1;
    input = heap.alloc(inputCapacity + 2 * PADDING) + PADDING;
    strays = heap.alloc((inputCapacity / 3 + rowCapacity) * offsetof<Stray>());
    output = heap.alloc(inputCapacity + slotCount * (rowCapacity * ROW_BYTES + 2 * PADDING));
  }
  return input;
}

export function clearBatch(): void {
  for (let index = 0; index < slotCount; index++) slotAt(index).last = sentinel(index);
  strayCount = 0;
  outputEnd = output;
}

export function slotAt(index: i32): Slot {
  return changetype<Slot>(slots + index * offsetof<Slot>());
}

export function lineAt(row: i32): Line {
  return changetype<Line>(lines + row * offsetof<Line>());
}

export function sentinel(slot: i32): Cell {
  return changetype<Cell>(cells + slot * (rowCapacity + 1) * CELL_BYTES);
}

export function next(cell: Cell): Cell {
  return changetype<Cell>(changetype<usize>(cell) + CELL_BYTES);
}

export function previous(cell: Cell): Cell {
  return changetype<Cell>(changetype<usize>(cell) - CELL_BYTES);
}

export function slotCells(slot: i32): Cell {
  return next(sentinel(slot));
}

export function slotCellCount(slot: i32): usize {
  return (changetype<usize>(slotAt(slot).last) - changetype<usize>(sentinel(slot))) / CELL_BYTES;
}

export function slotMarks(slot: i32): u32 {
  return slotAt(slot).marks;
}

/** Adds a cell whose end is not known yet. The slot must have no cell in this row. */
export function openCell(slot: Slot, row: i32, start: usize): Cell {
  const cell = next(slot.last);
  slot.last = cell;
  cell.row = row;
  cell.start = start;
  return cell;
}

export function addCell(slot: Slot, row: i32, start: usize, end: usize): void {
  openCell(slot, row, start).end = end;
}

export function addStray(kind: StrayKind, row: i32, keyStart: usize, keyEnd: usize, start: usize, end: usize): Stray {
  const stray = changetype<Stray>(strays + strayCount++ * offsetof<Stray>());
  stray.row = row;
  stray.start = start;
  stray.end = end;
  stray.kind = kind;
  stray.keyStart = keyStart;
  stray.keyEnd = keyEnd;
  return stray;
}

/** Takes bytes from the output, keeping it aligned for 64-bit values. */
export function takeOutput(length: usize): usize {
  const start = outputEnd;
  outputEnd += (length + 7) & ~7;
  return start;
}
