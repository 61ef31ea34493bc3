// Positions are addresses in the one linear memory. Its regions, in order, and what bounds each:
//
//   names      hash table of keys, labels and zones   never more than half full (names.ts)
//   slots      a Slot for each column or paired key   slotCount
//   cells      for each slot, a list of Cells         a slot has at most one cell in a row
//   lines      a Line for each row                    findRecords and addRecord stop at rowCapacity
//   deferred   values for TypeScript to look at       at most one in a row, for one column at a time
//   input      the block of text                      PADDING on both sides, so vector loads may overshoot
//   findings   pairs that have no slot, and faults    a pair takes at least three bytes of input; ROW_FINDINGS besides
//   output     Arrow buffers                          TEXT_COPIES or DATA_COPIES of the input, and ROW_BYTES for each
//                                                     cell and for one column more
//
// The last three are allocated again when a larger block arrives. The old regions are abandoned.
import { Anchor, Finding, Syntax } from "../src/constants";
import { allocate, PADDING } from "../../../kernel/memory";

/** The most output that a row of a column needs beside its text: a 64-bit value and a validity bit. */
const ROW_BYTES: usize = 9;
/** The most findings that a record has beside those of its pairs. */
const ROW_FINDINGS = 10;
/** A host is part of the prefix too, and text is copied once more to be unescaped, which only shortens it. */
const TEXT_COPIES: usize = 3;
/** The least element of structured data is three bytes, and has two offsets. */
const DATA_COPIES: usize = 4;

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
  /** What finding its end showed: more pipes than a header has, a second marker, or a "#". */
  hasManyPipes: bool;
  mayHoldEvent: bool;
  hasHash: bool;
  /** Whether it was given with another record behind it, which has been cut off. */
  isCut: bool;
  /** Another time on the line, in microseconds, for those that have no year. */
  anchorKind: Anchor;
  anchor: i64;
}

/** It starts as a Cell does, with the value or the text that it is about. */
@unmanaged
export class Found extends Cell {
  kind: Finding;
  keyStart: usize;
  keyEnd: usize;
}

export const CELL_BYTES = offsetof<Cell>();

export let syntax = Syntax.Cef;
export let rowCapacity = 0;
export let lines: usize = 0;
export let deferredCells: usize = 0;
export let findings: usize = 0;
export let findingCount = 0;
export let output: usize = 0;
export let outputEnd: usize = 0;

let slotCount = 0;
let slots: usize = 0;
let cells: usize = 0;
let input: usize = 0;
let inputCapacity: usize = 0;

/** Starts afresh: everything allocated before, names included, is forgotten. */
export function createSlots(format: Syntax, count: i32, rows: i32): void {
  heap.reset();
  syntax = format;
  slotCount = count;
  rowCapacity = rows;
  slots = heap.alloc(count * offsetof<Slot>());
  cells = heap.alloc(count * (rows + 1) * CELL_BYTES);
  lines = heap.alloc(rows * offsetof<Line>());
  deferredCells = heap.alloc(rows * CELL_BYTES);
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
    input = allocate(inputCapacity);
    const pairs = syntax == Syntax.Syslog ? 0 : inputCapacity / 3;
    findings = heap.alloc((pairs + ROW_FINDINGS * rowCapacity) * offsetof<Found>());
    const text = inputCapacity * (syntax == Syntax.Syslog ? DATA_COPIES : TEXT_COPIES);
    output = heap.alloc(text + (slotCount + 1) * (rowCapacity * ROW_BYTES + 2 * PADDING));
  }
  return input;
}

export function clearBatch(): void {
  for (let index = 0; index < slotCount; index++) slotAt(index).last = sentinel(index);
  findingCount = 0;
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

/** The slot's cell in a row, if it has one. */
export function cellInRow(slot: i32, row: i32): Cell | null {
  const count = <i32>slotCellCount(slot);
  const first = changetype<usize>(slotCells(slot));
  // Cells are in the order of their rows, so the number of rows without one bounds where it can be.
  let low = max(0, row - (slotAt(slot).last.row + 1 - count));
  let high = min(count - 1, row);
  while (low <= high) {
    const middle = (low + high) >> 1;
    const cell = changetype<Cell>(first + middle * CELL_BYTES);
    if (cell.row == row) return cell;
    if (cell.row < row) low = middle + 1;
    else high = middle - 1;
  }
  return null;
}

export function addStray(kind: Finding, row: i32, keyStart: usize, keyEnd: usize, start: usize, end: usize): Found {
  const found = changetype<Found>(findings + findingCount++ * offsetof<Found>());
  found.row = row;
  found.start = start;
  found.end = end;
  found.kind = kind;
  found.keyStart = keyStart;
  found.keyEnd = keyEnd;
  return found;
}

export function report(kind: Finding, row: i32, start: usize, end: usize): void {
  addStray(kind, row, start, start, start, end);
}

/** Gives back the output from `start` on. */
export function releaseOutput(start: usize): void {
  outputEnd = start;
}

/** Takes bytes from the output, keeping it aligned for 64-bit values. */
export function takeOutput(length: usize): usize {
  const start = outputEnd;
  outputEnd += (length + 7) & ~7;
  return start;
}
