import { lowBits } from "../../../../kernel/bits";
import { Fault } from "../../src/parquet/read/constants";
import { fail } from "./host";

/** Bytes that are read in order. `at` is never past `end`. */
@unmanaged
export class Cursor {
  at: usize;
  end: usize;
  /** What it is to run out of them. */
  fault: Fault;

  open(start: usize, end: usize, fault: Fault): void {
    this.at = start;
    this.end = end;
    this.fault = fault;
  }

  get left(): usize {
    return this.end - this.at;
  }

  /** Steps over some bytes, and gives their start. */
  take(length: u64): usize {
    if (length > this.left) fail(this.fault);
    const start = this.at;
    this.at += <usize>length;
    return start;
  }

  byte(): u32 {
    return load<u8>(this.take(1));
  }

  /** A little-endian number of up to four bytes. */
  number(length: usize): u32 {
    return <u32>(load<u64>(this.take(length)) & lowBits(8 * length));
  }

  varint(): u64 {
    let value: u64 = 0;
    for (let shift: u64 = 0; shift < 64; shift += 7) {
      const byte = this.byte();
      value |= (<u64>(byte & 0x7f)) << shift;
      if (byte < 0x80) return value;
    }
    fail(this.fault);
    return 0;
  }

  zigzag(): i64 {
    const folded = this.varint();
    return (<i64>(folded >> 1)) ^ -(<i64>(folded & 1));
  }
}

const shared = changetype<Cursor>(memory.data(offsetof<Cursor>()));

/** The one cursor for work that ends within a call. */
export function cursorOver(start: usize, end: usize, fault: Fault): Cursor {
  shared.open(start, end, fault);
  return shared;
}
