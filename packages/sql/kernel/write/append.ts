import { bitAt } from "../../../../kernel/bits";
import { Input, Kind } from "../../src/parquet/write/constants";
import { addSegment, allocateSegment, leafAt, region, Scratch } from "./memory";
import { Frame, frameAt } from "./nesting";
import { packedWidth, runsBound, writeBitmapRuns, writeRuns } from "./runs";
import { gather, storedSize } from "./values";

/**
 * Adds the input, `rowCount` rows of a column, to a leaf that has these greatest levels. `depth` is that of its frame.
 * `byteCount` is the length of all the values of `Kind.Bytes`.
 */
export function addLeaf(
  index: u32,
  kind: Kind,
  depth: i32,
  definition: u32,
  repetition: u32,
  rowCount: u32,
  byteCount: usize,
): void {
  const frame = frameAt(depth);
  const levelCount = depth == 0 ? rowCount : frame.count;
  const validity = region(Input.Validity).start;
  const rows = region(Scratch.Rows).reserve(levelCount * 5 + 4);
  const runs = region(Scratch.Runs).reserve(2 * runsBound(levelCount, 1));
  let repetitionsEnd = runs;
  let definitionsEnd: usize;
  let valueCount: u32;
  if (depth == 0) {
    valueCount = listUsualRows(validity, rowCount, rows);
    definitionsEnd = writeBitmapRuns(validity, rowCount, runs);
  } else {
    const definitions = rows + levelCount * 4 + 4;
    valueCount = listUsualEntries(frame, validity, rows, definitions);
    if (repetition > 0) repetitionsEnd = writeRuns<u8>(frame.repetitions, levelCount, packedWidth(repetition), runs);
    definitionsEnd = writeRuns<u8>(definitions, levelCount, packedWidth(definition), repetitionsEnd);
  }

  const segment = allocateSegment(definitionsEnd - runs + valueCount * storedSize(kind) + byteCount);
  segment.levelCount = levelCount;
  segment.valueCount = valueCount;
  segment.repetitionBytes = repetitionsEnd - runs;
  segment.definitionBytes = definitionsEnd - repetitionsEnd;
  memory.copy(segment.repetitions, runs, definitionsEnd - runs);
  segment.valueBytes = gather(kind, rows, valueCount, segment.values) - segment.values;
  leafAt(index).kind = kind;
  addSegment(leafAt(index), segment);
}

/** Lists the rows whose bit is set, and counts them. */
function listUsualRows(validity: usize, rowCount: u32, rows: usize): u32 {
  let to = rows;
  for (let first: u32 = 0; first < rowCount; first += 64) {
    for (let bits = load<u64>(validity + (first >> 3)); bits != 0; bits &= bits - 1, to += 4)
      store<u32>(to, first + <u32>ctz(bits));
  }
  return (<u32>(to - rows)) >> 2;
}

/** Lists and counts the rows of the entries that have a value, and gives every entry its last definition level. */
function listUsualEntries(frame: Frame, validity: usize, rows: usize, definitions: usize): u32 {
  const outerRows = frame.rows;
  const outerDefinitions = frame.definitions;
  let to = rows;
  for (let entry: u32 = 0, count = frame.count; entry < count; entry++) {
    const row = load<i32>(outerRows + entry * 4);
    const isThere = <u32>bitAt(validity, row);
    store<u8>(definitions + entry, load<u8>(outerDefinitions + entry) + isThere);
    store<i32>(to, row);
    to += isThere * 4;
  }
  return (<u32>(to - rows)) >> 2;
}
