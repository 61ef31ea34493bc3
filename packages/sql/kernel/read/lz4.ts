import { Fault } from "../../src/parquet/read/constants";
import { Cursor, cursorOver } from "./cursor";
import { unpackTo } from "./lz77";

const MIN_COPY: u64 = 4;

/** One block, without a frame: literals and copies by turns, and literals last. */
export function unpackLz4(start: usize, end: usize, to: usize, length: usize): void {
  const packed = cursorOver(start, end, Fault.Compression);
  const unpacked = unpackTo(to, length);
  while (true) {
    const token = packed.byte();
    unpacked.addLiteral(packed, wholeLength(packed, token >> 4));
    if (packed.left == 0) break;
    const distance = packed.number(2);
    unpacked.addCopy(distance, MIN_COPY + wholeLength(packed, token & 15));
  }
  unpacked.checkFull();
}

/** A length that fills its four bits goes on in whole bytes, as long as it fills those. */
function wholeLength(packed: Cursor, start: u32): u64 {
  let length: u64 = start;
  for (let goesOn = start == 15; goesOn;) {
    const more = packed.byte();
    length += more;
    goesOn = more == 255;
  }
  return length;
}
