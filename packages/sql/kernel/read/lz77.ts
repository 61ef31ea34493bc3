// What snappy and LZ4 share: output that is made of literals, and of copies of itself.
import { copy } from "../../../../kernel/bytes";
import { Fault } from "../../src/parquet/read/constants";
import { Cursor } from "./cursor";
import { fail } from "./host";

/** Output that lies from `start` to `end`, and is filled up to `at`. */
@unmanaged
export class Unpacked {
  start: usize;
  at: usize;
  end: usize;

  addLiteral(from: Cursor, length: u64): void {
    copy(from.take(length), <usize>length, this.take(length));
  }

  /** Repeats what lies `distance` back, which may overlap the copy. */
  addCopy(distance: usize, length: u64): void {
    if (distance - 1 >= this.at - this.start) fail(Fault.Compression);
    let to = this.take(length);
    const from = to - distance;
    // Each round doubles the pattern, until it is as long as a vector.
    for (; to - from < 16 && to < this.at; to += to - from) v128.store(to, v128.load(from));
    for (const period = to - from; to < this.at; to += 16) v128.store(to, v128.load(to - period));
  }

  checkFull(): void {
    if (this.at != this.end) fail(Fault.Compression);
  }

  private take(length: u64): usize {
    if (length > this.end - this.at) fail(Fault.Compression);
    const start = this.at;
    this.at += <usize>length;
    return start;
  }
}

const shared = changetype<Unpacked>(memory.data(offsetof<Unpacked>()));

export function unpackTo(start: usize, length: usize): Unpacked {
  shared.start = start;
  shared.at = start;
  shared.end = start + length;
  return shared;
}
