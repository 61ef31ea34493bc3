import { Fault, Storage } from "../../src/parquet/read/constants";
import { Cursor } from "./cursor";
import { fail } from "./host";
import { Leaf, sliceAt } from "./leaf";

/** Reads plain values, other than booleans, as they are staged. */
export function readPlain(leaf: Leaf, from: Cursor, to: usize, count: usize): void {
  if (leaf.storage == Storage.Prefixed) return readPrefixed(from, to, count);
  const length = plainBytes(leaf);
  const start = from.take(<u64>count * length);
  if (leaf.storage != Storage.Fixed) return memory.copy(to, start, count * length);
  for (let index: usize = 0; index < count; index++) {
    sliceAt(to, index).start = start + index * length;
    sliceAt(to, index).length = length;
  }
}

/** The least that a plain value takes. */
export function plainBytes(leaf: Leaf): usize {
  if (leaf.storage == Storage.Prefixed) return 4;
  return leaf.storage == Storage.Fixed ? leaf.fixedLength : leaf.valueBytes;
}

function readPrefixed(from: Cursor, to: usize, count: usize): void {
  const end = from.end;
  let at = from.at;
  for (let index: usize = 0; index < count; index++) {
    const length = <usize>load<u32>(at);
    at += 4;
    if (at > end || length > end - at) fail(Fault.Values);
    sliceAt(to, index).start = at;
    sliceAt(to, index).length = length;
    at += length;
  }
  from.at = at;
}
