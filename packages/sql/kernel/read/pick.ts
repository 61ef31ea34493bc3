// Which of a leaf's staged entries go into a batch.
import { Region } from "../../../../kernel/memory";
import { Storage } from "../../src/parquet/read/constants";
import { Leaf, sliceAt } from "./leaf";
import { countLevel, findRow } from "./levels";

/** Picks the first rows, which must be staged whole, and gives the number of their entries. */
export function pickRows(leaf: Leaf, rows: usize): usize {
  const entries = leaf.maxRepetition > 0 ? findRow(leaf.repetitions.start, leaf.entryCount, rows) : rows;
  leaf.pickedEntries = entries;
  leaf.pickedValues =
    leaf.maxDefinition > 0 ? countLevel(leaf.definitions.start, entries, leaf.maxDefinition) : entries;
  return entries;
}

export function pickedValues(leaf: Leaf): usize {
  return leaf.pickedValues;
}

/** The length of the picked byte strings together. */
export function pickedBytes(leaf: Leaf): f64 {
  if (leaf.storage < Storage.Fixed) return 0;
  const slices = leaf.values.start;
  let total: u64 = 0;
  for (let index = leaf.pickedValues; index > 0; index--) total += sliceAt(slices, index - 1).length;
  return <f64>total;
}

export function dropPicked(leaf: Leaf): void {
  leaf.entryCount -= leaf.pickedEntries;
  leaf.valueCount -= leaf.pickedValues;
  if (leaf.maxRepetition > 0) moveToStart(leaf.repetitions, leaf.pickedEntries, leaf.entryCount);
  if (leaf.maxDefinition > 0) moveToStart(leaf.definitions, leaf.pickedEntries, leaf.entryCount);
  moveToStart(leaf.values, leaf.pickedValues * leaf.valueBytes, leaf.valueCount * leaf.valueBytes);
}

function moveToStart(stage: Region, from: usize, length: usize): void {
  if (length > 0) memory.copy(stage.start, stage.start + from, length);
}
