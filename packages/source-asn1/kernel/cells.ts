// A node gets a list of cells when it first holds a value, so the many members that a file never uses cost nothing.
import { Problem } from "../src/constants";
import { Node, reserve } from "./nodes";

/** A value: its row, and where its bytes are. For a list, `end - start` is the number of elements. */
@unmanaged
export class Cell {
  row: u32;
  start: usize;
  end: usize;
}

export const CELL_BYTES = offsetof<Cell>();

@unmanaged
export class ProblemEntry {
  kind: Problem;
  nodeId: u32;
  record: u32;
  start: usize;
  end: usize;
}

export let problems: usize = 0;
export let problemCount: u32 = 0;
let problemCapacity: u32 = 0;
let record: u32 = 0;

let joined: usize = 0;
let joinedNext: usize = 0;
let joinedEnd: usize = 0;

export function addCell(node: Node, row: u32, start: usize, end: usize): void {
  if (node.cellsNext == node.cellsEnd) growCells(node);
  const cell = changetype<Cell>(node.cellsNext);
  node.cellsNext += CELL_BYTES;
  cell.row = row;
  cell.start = start;
  cell.end = end;
}

export function cellCount(node: Node): usize {
  return (node.cellsNext - node.cells) / CELL_BYTES;
}

export function clearCells(node: Node): void {
  node.cellsNext = node.cells;
}

export function startRecord(index: u32): void {
  if (index == 0) {
    problemCount = 0;
    joinedNext = joined;
  }
  record = index;
}

/** Room, for this batch, to join a string's segments in. Room that was outgrown stays as it is, for its cells. */
export function roomToJoin(size: usize): usize {
  if (joinedNext + size >= joinedEnd) {
    const capacity = 2 * (joinedEnd - joined + size);
    joinedNext = joined = reserve(capacity);
    joinedEnd = joined + capacity;
  }
  return (joinedNext += size) - size;
}

export function report(problem: Problem, node: Node, start: usize, end: usize): void {
  const size = offsetof<ProblemEntry>();
  if (problemCount == problemCapacity) {
    problemCapacity = max<u32>(256, 2 * problemCapacity);
    problems = moved(problems, problemCount * size, problemCapacity * size);
  }
  const entry = changetype<ProblemEntry>(problems + problemCount++ * size);
  entry.kind = problem;
  entry.nodeId = node.id;
  entry.record = record;
  entry.start = start;
  entry.end = end;
}

function growCells(node: Node): void {
  const used = node.cellsNext - node.cells;
  const size = max<usize>(2 * used, 64 * CELL_BYTES);
  node.cells = moved(node.cells, used, size);
  node.cellsNext = node.cells + used;
  node.cellsEnd = node.cells + size;
}

function moved(from: usize, used: usize, size: usize): usize {
  const to = reserve(size);
  memory.copy(to, from, used);
  return to;
}
