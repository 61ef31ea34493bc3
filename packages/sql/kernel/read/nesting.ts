// The validity and the list offsets of the nodes above a leaf, and of the leaf itself, from its picked levels.
//
// A node has a slot for each row or, within lists, for each element of the innermost. An entry starts a slot if it
// repeats no deeper than the node's `depth` in lists, and is defined at least to `slotLevel`, that of such an element.
import { Leaf } from "./leaf";
import { markAtLeast } from "./levels";
import { mask, offsets, reserve, work } from "./memory";

/** Of the node that was marked last. */
export let slotCount: usize = 0;

/** Writes a node's validity to `mask`, and gives the number of its nulls. Without any, `mask` may be left as it was. */
export function markValid(leaf: Leaf, depth: u8, slotLevel: u8, validLevel: u8): usize {
  let definitions = leaf.definitions.start;
  slotCount = leaf.pickedEntries;
  if (leaf.maxRepetition > 0) {
    definitions = reserve(work, leaf.pickedEntries);
    slotCount = gatherSlots(leaf, depth, slotLevel, definitions);
  }
  if (validLevel == slotLevel) return 0;
  return slotCount - markAtLeast(definitions, slotCount, validLevel, reserve(mask, (slotCount >> 3) + 1));
}

export function markedSlots(): usize {
  return slotCount;
}

/** Writes the offsets of the list that was marked last to `offsets`, and gives the number of its elements. */
export function writeListOffsets(leaf: Leaf, depth: u8, slotLevel: u8, elementLevel: u8): usize {
  const repetitions = leaf.repetitions.start;
  const definitions = leaf.definitions.start;
  const count = leaf.pickedEntries;
  let to = reserve(offsets, 4 * (<u64>slotCount + 1));
  let elements = 0;
  for (let index: usize = 0; index < count; index++) {
    const repetition = <u32>load<u8>(repetitions + index);
    const definition = load<u8>(definitions + index);
    store<i32>(to, elements);
    to += 4 * (i32(repetition <= depth) & i32(definition >= slotLevel));
    elements += i32(repetition <= <u32>depth + 1) & i32(definition >= elementLevel);
  }
  store<i32>(to, elements);
  return elements;
}

/** Copies the definition level of each entry that starts a slot, and counts them. */
function gatherSlots(leaf: Leaf, depth: u8, slotLevel: u8, start: usize): usize {
  const repetitions = leaf.repetitions.start;
  const definitions = leaf.definitions.start;
  const count = leaf.pickedEntries;
  let to = start;
  for (let index: usize = 0; index < count; index++) {
    const repetition = <u32>load<u8>(repetitions + index);
    const definition = load<u8>(definitions + index);
    store<u8>(to, definition);
    to += i32(repetition <= depth) & i32(definition >= slotLevel);
  }
  return to - start;
}
