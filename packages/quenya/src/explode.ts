import { isArray, isStruct, isValid, type Column } from "@headrace/core";
import type { Typed } from "./navigate.js";

const MAX_ROWS = 16_384;
const MAX_BYTES = 32 << 20;

/** An array to explode, and the scope that it has a row for. Scope 0 is the input, and scope n the elements of the n-th. */
export interface Explosion {
  readonly scope: number;
  readonly array: Column;
}

/** Some output rows: for each scope so far, the row of that scope that each one comes from, or -1. */
export type Frame = readonly Int32Array[];

/** The rows after some explosions. Each level only points into the one before, so memory grows with depth alone. */
interface Level {
  readonly scope: number;
  /** For each row, the row of this level's scope, or -1. */
  readonly elements: Int32Array;
  readonly previous?: { readonly level: Level; readonly rows: Int32Array };
}

/** All the combinations, earlier arrays varying slowest, in frames of at most `limit` rows. */
export function* explode(numRows: number, explosions: readonly Explosion[], limit: number): Generator<Frame> {
  // A stack of its own, since a program may explode thousands of arrays.
  const stack: Iterator<Level>[] = [[{ scope: 0, elements: sequence(numRows) }].values()];
  while (stack.length > 0) {
    const next = stack.at(-1)!.next();
    if (next.done) stack.pop();
    else if (stack.length > explosions.length) yield frameOf(next.value);
    else stack.push(explodeOne(next.value, explosions[stack.length - 1], limit));
  }
}

/** A null or empty array keeps its row, with a null element. */
function* explodeOne(level: Level, { scope, array }: Explosion, limit: number): Generator<Level> {
  const rows = rowsIn(level, scope);
  const offsets = array.offsets!;
  const parents = new Int32Array(limit);
  const elements = new Int32Array(limit);
  let count = 0;
  const flush = (): Level => ({
    scope: level.scope + 1,
    elements: elements.slice(0, count),
    previous: { level, rows: parents.slice(0, count) },
  });
  for (let parent = 0; parent < rows.length; parent++) {
    const row = rows[parent];
    const filled = row >= 0 && offsets[row] < offsets[row + 1] && isValid(array, row);
    for (let element = filled ? offsets[row] : -1, end = filled ? offsets[row + 1] : 0; element < end; element++) {
      parents[count] = parent;
      elements[count++] = element;
      if (count < limit) continue;
      yield flush();
      count = 0;
    }
  }
  if (count > 0) yield flush();
}

/** The row of an earlier scope that each of a level's rows comes from. */
function rowsIn(level: Level, scope: number): Int32Array {
  const rows = sequence(level.elements.length);
  for (; level.scope > scope; level = level.previous!.level) follow(rows, level.previous!.rows);
  return follow(rows, level.elements);
}

function frameOf(last: Level): Frame {
  const frame = [last.elements];
  const rows = sequence(last.elements.length);
  for (let step = last.previous; step; step = step.level.previous)
    frame.push(follow(follow(rows, step.rows).slice(), step.level.elements));
  return frame.reverse();
}

/** Replaces each index with what it points to. */
function follow(indexes: Int32Array, targets: Int32Array): Int32Array {
  for (let at = 0; at < indexes.length; at++) indexes[at] = targets[indexes[at]];
  return indexes;
}

function sequence(length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let at = 0; at < length; at++) numbers[at] = at;
  return numbers;
}

/** How many output rows fit a batch, even if each repeats the largest values and follows every level back. */
export function rowLimit(outputs: readonly Typed[], explosions: number): number {
  const rowBytes = outputs.reduce((sum, output) => sum + widest(output), 2 * explosions ** 2);
  return Math.max(1, Math.min(MAX_ROWS, Math.floor(MAX_BYTES / rowBytes)));
}

function widest({ type, column: { offsets, children, length } }: Typed): number {
  if (isStruct(type))
    return type.fields.reduce((sum, member, index) => sum + widest({ type: member.type, column: children![index] }), 1);
  let longest = 0;
  for (let row = 0; offsets && row < length; row++) longest = Math.max(longest, offsets[row + 1] - offsets[row]);
  return 8 + longest * (isArray(type) ? widest({ type: type.element, column: children![0] }) : 1);
}
