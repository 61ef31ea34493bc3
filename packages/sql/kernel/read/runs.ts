// Parquet's hybrid of repeated and bit-packed runs, in which levels, dictionary indexes and booleans lie.
import { lowBits } from "../../../../kernel/bits";
import { Fault } from "../../src/parquet/read/constants";
import { Cursor } from "./cursor";
import { fail } from "./host";

/** Longer than any page's count of values. */
const ENDLESS: u64 = u32.MAX_VALUE;

/** It may stop within a run, and go on later. */
@unmanaged
export class Runs extends Cursor {
  private width: usize;
  /** How many numbers the current run still has. */
  private pending: usize;
  /** Where the next of them lies, in bits, or 0 if they are all `repeated`. */
  private bit: u64;
  private repeated: u32;

  openRuns(start: usize, end: usize, width: usize, fault: Fault): void {
    if (width > 32) fail(fault);
    this.open(start, end, fault);
    this.width = width;
    this.pending = 0;
  }

  /** Takes all the bytes as one run of single bits, as plain booleans are. */
  openBits(start: usize, end: usize, fault: Fault): void {
    this.openRuns(start, end, 1, fault);
    this.startPacked(end - start);
  }

  /** Writes `count` numbers as `T`: bytes if they have up to 8 bits, or else words. It spills up to 16 bytes. */
  read<T>(to: usize, count: usize): void {
    while (count > 0) {
      while (this.pending == 0) this.startRun();
      const taken = min(count, this.pending);
      if (this.bit == 0) repeat<T>(this.repeated, to, taken);
      else {
        if (sizeof<T>() == 1) unpackBytes(this.bit, this.width, to, taken);
        else unpackWords(this.bit, this.width, to, taken);
        this.bit += <u64>taken * this.width;
      }
      this.pending -= taken;
      count -= taken;
      to += taken * sizeof<T>();
    }
  }

  private startRun(): void {
    const header = this.varint();
    const length = min(header >> 1, ENDLESS);
    if (header & 1) return this.startPacked(length);
    this.repeated = this.number((this.width + 7) >> 3);
    this.pending = <usize>length;
    this.bit = 0;
  }

  /** A group is eight numbers. Some writers leave out the padding of the last. */
  private startPacked(groups: u64): void {
    const width = <u64>this.width;
    const bytes = min<u64>(groups * width, this.left);
    this.pending = <usize>min(bytes == groups * width ? 8 * groups : (8 * bytes) / width, ENDLESS);
    this.bit = <u64>this.take(bytes) * 8;
  }
}

function repeat<T>(value: u32, to: usize, count: usize): void {
  const values = sizeof<T>() == 1 ? i8x16.splat(<i8>value) : i32x4.splat(value);
  for (const end = to + count * sizeof<T>(); to < end; to += 16) v128.store(to, values);
}

/** At least 57 bits, from any bit of memory on. */
export function bitsAt(bit: u64): u64 {
  return load<u64>(<usize>(bit >> 3)) >> (bit & 7);
}

/** Eight at a time, which three rounds move apart: into halves, quarters and bytes of a word. */
function unpackBytes(bit: u64, width: u64, to: usize, count: usize): void {
  const fours = lowBits(4 * width);
  const twos = lowBits(2 * width) * 0x0000_0001_0000_0001;
  const ones = lowBits(width) * 0x0001_0001_0001_0001;
  for (const end = to + count; to < end; to += 8, bit += 8 * width) {
    let bits = bitsAt(bit);
    bits = (bits & fours) | (((bits >> (4 * width)) & fours) << 32);
    bits = (bits & twos) | (((bits >> (2 * width)) & twos) << 16);
    store<u64>(to, (bits & ones) | (((bits >> width) & ones) << 8));
  }
}

function unpackWords(bit: u64, width: u64, to: usize, count: usize): void {
  const ones = lowBits(width);
  for (const end = to + 4 * count; to < end; to += 4, bit += width) store<u32>(to, <u32>(bitsAt(bit) & ones));
}
