// Parquet gives each leaf an entry for every value, and one for every null or empty list above it. An entry's
// definition level counts the steps down that exist, and its repetition level tells which list it continues.
// The entries are worked out from the top, a Frame for each depth, so the fields of a struct share their parent's.
import { bitAt } from "../../../../kernel/bits";
import { Input, MAX_LEVEL } from "../../src/parquet/write/constants";
import { region, Scratch } from "./memory";

/** The row of an entry that ended above this depth. */
const ENDED = -1;

@unmanaged
export class Frame {
  count: u32;
  /** For each entry, its row in the columns of this depth. */
  rows: usize;
  definitions: usize;
  repetitions: usize;
}

const frames = memory.data((MAX_LEVEL + 1) * 16);

export function frameAt(depth: i32): Frame {
  return changetype<Frame>(frames + depth * offsetof<Frame>());
}

/** Each row of a batch is an entry. */
export function startRows(count: u32): void {
  const frame = startFrame(0, count);
  for (let row: u32 = 0; row < count; row++) store<u32>(frame.rows + row * 4, row);
  memory.fill(frame.definitions, 0, count);
  memory.fill(frame.repetitions, 0, count);
}

/** Makes the frame below a struct, whose validity is the input. */
export function enterStruct(depth: i32): void {
  const outer = frameAt(depth);
  const inner = startFrame(depth + 1, outer.count);
  inner.repetitions = outer.repetitions;
  const validity = region(Input.Validity).start;
  for (let entry: u32 = 0, count = outer.count; entry < count; entry++) {
    const row = load<i32>(outer.rows + entry * 4);
    const isThere = <u32>bitAt(validity, row);
    store<i32>(inner.rows + entry * 4, select(row, ENDED, isThere));
    store<u8>(inner.definitions + entry, load<u8>(outer.definitions + entry) + isThere);
  }
}

/** Makes the frame below a list, whose validity and offsets are the input. `repetition` is its own level. */
export function enterList(depth: i32, repetition: u8, elementCount: u32): void {
  const outer = frameAt(depth);
  const inner = startFrame(depth + 1, outer.count + elementCount);
  const validity = region(Input.Validity).start;
  const offsets = region(Input.Offsets).start;
  const firstElement = load<i32>(offsets);
  let made: u32 = 0;
  for (let entry: u32 = 0, count = outer.count; entry < count; entry++) {
    const row = load<i32>(outer.rows + entry * 4);
    const isThere = <u32>bitAt(validity, row);
    const definition = load<u8>(outer.definitions + entry) + isThere;
    const inherited = load<u8>(outer.repetitions + entry);
    const start = isThere ? load<i32>(offsets + row * 4) - firstElement : 0;
    const end = isThere ? load<i32>(offsets + row * 4, 4) - firstElement : 0;
    if (start == end) setEntry(inner, made++, ENDED, definition, inherited);
    for (let element = start; element < end; element++)
      setEntry(inner, made++, element, definition + 1, select(inherited, repetition, element == start));
  }
  inner.count = made;
}

function setEntry(frame: Frame, entry: u32, row: i32, definition: u32, repetition: u32): void {
  store<i32>(frame.rows + entry * 4, row);
  store<u8>(frame.definitions + entry, definition);
  store<u8>(frame.repetitions + entry, repetition);
}

function startFrame(depth: i32, count: u32): Frame {
  const frame = frameAt(depth);
  frame.count = count;
  frame.rows = region(Scratch.Frames + depth).reserve(count * 6);
  frame.definitions = frame.rows + count * 4;
  frame.repetitions = frame.definitions + count;
  return frame;
}
