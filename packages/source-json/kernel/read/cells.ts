// Sorts the values of a batch into a table of cells for each path that has any.
import { byteAt, MINUS, startsWith } from "../../../../kernel/bytes";
import { regionAt } from "../../../../kernel/memory";
import { skipMinus } from "../../../../kernel/read/numbers";
import { recordAt, SPAN_BYTES, spanAt } from "../../../../kernel/read/spans";
import { Kind, Role } from "../../src/constants";
import { unescape } from "./escapes";
import { Path, root } from "./paths";
import { scanRecord } from "./scan";
import { addEntry, Entry, entryAt, entryCount, ESCAPED, rewindTape, startTape } from "./tape";

/** A batch whose tables would have more cells than this is left to TypeScript. */
const MAX_TABLE_CELLS: u64 = 8 << 20;

const tables = regionAt(memory.data(8));
/** A word for each of the rows that `scanBatch` was offered. */
const odd = regionAt(memory.data(8));
let oddRowCount: usize = 0;
/** The paths that have a value in this batch, as a list. */
let firstUsed: Path | null = null;

/**
 * Scans up to `rows` records, until their rows would have `maxCells` cells, and returns how many that is. Each has
 * `cellsPerRow`, and those of its lists. An odd record gives a row of nulls.
 */
export function scanBatch(rows: usize, cellsPerRow: usize, maxCells: usize): usize {
  clearPaths();
  startTape(recordAt(rows - 1).end - recordAt(0).start, rows);
  odd.reserve(rows * 4);
  oddRowCount = 0;
  let row: usize = 0;
  for (let cells: usize = 0; row < rows && cells < maxCells; row++) {
    const first = entryCount;
    const listCells = scanRecord(recordAt(row)) ? listCellsFrom(first) : u64.MAX_VALUE;
    if (listCells <= <u64>maxCells) {
      cells += <usize>listCells;
    } else {
      rewindTape(first);
      addEntry(root, Kind.Null, 0, 0);
      store<u32>(odd.start + 4 * oddRowCount++, row);
    }
    cells += cellsPerRow;
  }
  return row;
}

export function oddCount(): usize {
  return oddRowCount;
}

export function oddRows(): usize {
  return odd.start;
}

/** The cells that a record's lists take, or the greatest number if one of its values does not suit its path. */
function listCellsFrom(first: usize): u64 {
  let cells: u64 = 0;
  for (let index = first; index < entryCount; index++) {
    const entry = entryAt(index);
    if (!suitsPath(entry)) return u64.MAX_VALUE;
    cells += entry.path.cellsPerRow;
  }
  return cells;
}

function suitsPath(entry: Entry): bool {
  const role = entry.path.role;
  if (role == Role.Text && entry.kind == Kind.Number) return keepsItsText(entry.start, entry.end);
  if (role == Role.Text || role == Role.Value) return !(entry.kind & (Kind.Object | Kind.Array));
  if (role == Role.Stray) return false;
  return entry.kind == Kind.Null || entry.kind == (role == Role.Struct ? Kind.Object : Kind.Array);
}

/** JavaScript prints `-0` as `0`, and `0.0000001` as `1e-7`. */
function keepsItsText(start: usize, end: usize): bool {
  const isMinusZero = end - start == 2 && byteAt(start) == MINUS && startsWith(start + 1, end, "0");
  return !isMinusZero && !startsWith(skipMinus(start), end, "0.000000");
}

/** Makes the tables of the batch that was scanned. False if they would be too large. */
export function placeCells(): bool {
  countRows();
  if (!reserveTables()) return false;
  for (let index: usize = 0; index < entryCount; index++) place(entryAt(index));
  return true;
}

/** The table of a path, or 0 if the batch has nothing there. */
export function cellsOf(path: Path): usize {
  return path.cells;
}

/** How many rows the column of a path has. */
export function lengthOf(path: Path): usize {
  return path.owner.length;
}

/** The row of the record whose text has an address. */
export function rowAt(address: usize): usize {
  let low: usize = 0;
  for (let high = root.length; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (recordAt(middle).start <= address) low = middle;
    else high = middle;
  }
  return low;
}

function countRows(): void {
  for (let index: usize = 0; index < entryCount; index++) {
    const path = entryAt(index).path;
    path.length++;
    if (path.isUsed) continue;
    path.isUsed = true;
    path.nextUsed = firstUsed;
    firstUsed = path;
  }
}

function reserveTables(): bool {
  let count: u64 = 0;
  for (let path = firstUsed; path; path = path!.nextUsed) count += lengthOf(path);
  if (count > MAX_TABLE_CELLS) return false;
  let table = tables.reserve(<usize>count * SPAN_BYTES);
  memory.fill(table, 0, <usize>count * SPAN_BYTES);
  for (let path = firstUsed; path; path = path!.nextUsed) {
    path.cells = table;
    table += lengthOf(path) * SPAN_BYTES;
  }
  return true;
}

function place(entry: Entry): void {
  const path = entry.path;
  if (path.owner == path) {
    path.placed++;
    const list = path.parent;
    if (list) spanAt(list.cells, list.owner.placed - 1).end++;
  }
  if (entry.kind == Kind.Null) return;
  const end = entry.kind & ESCAPED ? unescape(entry.start, entry.end) : entry.end;
  spanAt(path.cells, path.owner.placed - 1).set(entry.start, end);
}

function clearPaths(): void {
  for (let path = firstUsed; path; path = path!.nextUsed) {
    path.isUsed = false;
    path.length = 0;
    path.placed = 0;
    path.cells = 0;
  }
  firstUsed = null;
}

/** Must be called after `heap.reset()`. */
export function forgetCells(): void {
  tables.forget();
  odd.forget();
  firstUsed = null;
}
