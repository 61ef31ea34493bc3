import { ThriftWriter } from "./thrift.js";

/** A row group's entry in the footer, without its offsets in the file, which a task cannot know. */
export interface GroupIndex {
  readonly bytes: Uint8Array;
  /** In pairs: a place in `bytes` where an offset belongs, and that offset from the start of the group. */
  readonly gaps: Float64Array;
}

export class GroupIndexWriter extends ThriftWriter {
  readonly #gaps: number[] = [];

  get index(): GroupIndex {
    return { bytes: this.bytes, gaps: Float64Array.from(this.#gaps) };
  }

  offset(id: number, inGroup: number): void {
    this.startLong(id);
    this.#gaps.push(this.length, inGroup);
  }
}

/** The whole entry, for a group that starts at this offset. */
export function placedIndex({ bytes, gaps }: GroupIndex, groupStart: number): Uint8Array {
  const entry = new ThriftWriter(bytes.length + 4 * gaps.length);
  let copied = 0;
  for (let gap = 0; gap < gaps.length; gap += 2) {
    entry.raw(bytes.subarray(copied, gaps[gap]));
    entry.number(groupStart + gaps[gap + 1]);
    copied = gaps[gap];
  }
  entry.raw(bytes.subarray(copied));
  return entry.bytes;
}
