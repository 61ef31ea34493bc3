// With `cs1=x cs1Label=Rule`, pivoting drops both cells and files x under the slot of the label "Rule".
import { Finding, NameKind } from "../src/constants";
import { skipBlanks, trimEnd } from "./characters";
import { isNullText } from "./column";
import { addCell, addStray, previous, Slot, slotAt } from "./memory";
import { lookUp, NOT_FOUND } from "./names";

@unmanaged
class Pivot {
  values: Slot;
  labels: Slot;
  mark: u32;
}

let pivots: usize = 0;
let pivotCount = 0;

/** Makes room for this many calls of `addPivot`. */
export function createPivots(count: i32): void {
  pivots = heap.alloc(count * offsetof<Pivot>());
  pivotCount = 0;
}

export function addPivot(valueSlot: i32, labelSlot: i32, mark: u32): void {
  const pivot = pivotAt(pivotCount++);
  pivot.values = slotAt(valueSlot);
  pivot.labels = slotAt(labelSlot);
  pivot.mark = mark;
}

/** A pair is left alone when its label is empty, null or unknown, or has been used in this row already. */
export function applyPivots(row: i32): void {
  for (let index = 0; index < pivotCount; index++) {
    const pivot = pivotAt(index);
    const value = pivot.values.last;
    const label = pivot.labels.last;
    if (label.row != row || value.row != row) continue;
    const start = skipBlanks(label.start, label.end);
    const end = trimEnd(start, label.end);
    if (start == end || isNullText(start, end)) continue;

    const found = lookUp(NameKind.Label, start, end);
    if (found == NOT_FOUND) {
      addStray(Finding.UnknownLabel, row, start, end, start, end);
      continue;
    }
    const target = slotAt(found);
    if (target.last.row == row && target != pivot.values) continue;
    pivot.values.last = previous(value);
    pivot.labels.last = previous(label);
    target.marks |= pivot.mark;
    addCell(target, row, value.start, value.end);
  }
}

function pivotAt(index: i32): Pivot {
  return changetype<Pivot>(pivots + index * offsetof<Pivot>());
}
