// From a leaf's pages to its stage.
import { bitWidth } from "../../../../kernel/bits";
import { Region } from "../../../../kernel/memory";
import { Encoding } from "../../src/parquet/constants";
import { Fault, Storage } from "../../src/parquet/read/constants";
import { cursorOver } from "./cursor";
import { fail } from "./host";
import { Leaf } from "./leaf";
import { checkLevels, countLevel } from "./levels";
import { extend, reserve, work } from "./memory";
import { plainBytes, readPlain } from "./plain";
import { Runs } from "./runs";

/** The page must stay as it is while the leaf is in use. */
export function openDictionary(leaf: Leaf, start: usize, end: usize, count: usize): void {
  if (leaf.storage == Storage.Bits || count > (end - start) / plainBytes(leaf)) fail(Fault.Dictionary);
  const entries = reserve(leaf.dictionary, <u64>count * leaf.valueBytes);
  readPlain(leaf, cursorOver(start, end, Fault.Dictionary), entries, count);
  leaf.dictionarySize = count;
}

export function openRepetitions(leaf: Leaf, start: usize, end: usize): void {
  leaf.repetitionRuns.openRuns(start, end, bitWidth(leaf.maxRepetition), Fault.Levels);
}

export function openDefinitions(leaf: Leaf, start: usize, end: usize): void {
  leaf.definitionRuns.openRuns(start, end, bitWidth(leaf.maxDefinition), Fault.Levels);
}

/** `encoding` is Plain, RleDictionary or, for booleans, Rle. The page must stay until its values have left the stage. */
export function openValues(leaf: Leaf, encoding: Encoding, start: usize, end: usize): void {
  const runs = leaf.valueRuns;
  leaf.encoding = encoding;
  // A page of nulls may have no bytes at all.
  if (start == end) runs.openRuns(start, end, 0, Fault.Values);
  else if (encoding == Encoding.RleDictionary) runs.openRuns(start + 1, end, load<u8>(start), Fault.Values);
  else if (encoding == Encoding.Rle) runs.openRuns(min(start + 4, end), end, 1, Fault.Values);
  else if (leaf.storage == Storage.Bits) runs.openBits(start, end, Fault.Values);
  else runs.open(start, end, Fault.Values);
}

/** Moves entries from the page to the stage, and gives the number of rows that start among them. */
export function stageEntries(leaf: Leaf, count: usize): usize {
  let rows = count;
  let values = count;
  if (leaf.maxRepetition > 0) {
    const levels = stageLevels(leaf.repetitionRuns, leaf.repetitions, leaf.entryCount, count, leaf.maxRepetition);
    if (load<u8>(leaf.repetitions.start) != 0) fail(Fault.Levels);
    rows = countLevel(levels, count, 0);
  }
  if (leaf.maxDefinition > 0) {
    const levels = stageLevels(leaf.definitionRuns, leaf.definitions, leaf.entryCount, count, leaf.maxDefinition);
    values = countLevel(levels, count, leaf.maxDefinition);
  }
  stageValues(leaf, values);
  leaf.entryCount += count;
  leaf.valueCount += values;
  return rows;
}

function stageLevels(runs: Runs, stage: Region, staged: usize, count: usize, maximum: u8): usize {
  const levels = extend(stage, staged, staged + count) + staged;
  runs.read<u8>(levels, count);
  checkLevels(levels, count, maximum);
  return levels;
}

function stageValues(leaf: Leaf, count: usize): void {
  const staged = leaf.valueCount * leaf.valueBytes;
  const to = extend(leaf.values, staged, staged + count * leaf.valueBytes) + staged;
  if (leaf.encoding == Encoding.RleDictionary) {
    const indexes = reserve(work, 4 * count);
    leaf.valueRuns.read<u32>(indexes, count);
    if (leaf.valueBytes == 4) lookUp<u32>(leaf, indexes, to, count);
    else lookUp<u64>(leaf, indexes, to, count);
  } else if (leaf.storage == Storage.Bits) leaf.valueRuns.read<u32>(to, count);
  else readPlain(leaf, leaf.valueRuns, to, count);
}

function lookUp<T>(leaf: Leaf, indexes: usize, to: usize, count: usize): void {
  const entries = leaf.dictionary.start;
  const size = leaf.dictionarySize;
  for (const end = indexes + 4 * count; indexes < end; indexes += 4, to += sizeof<T>()) {
    const index = <usize>load<u32>(indexes);
    if (index >= size) fail(Fault.Dictionary);
    store<T>(to, load<T>(entries + index * sizeof<T>()));
  }
}
