import { Fault } from "../../src/parquet/read/constants";
import { Element } from "../snappy";
import { Cursor, cursorOver } from "./cursor";
import { fail } from "./host";
import { Unpacked, unpackTo } from "./lz77";

/** A literal's first byte holds lengths up to this. Beyond, it says how many more bytes do. */
const MAX_INLINE_LENGTH: u32 = 60;
/** The longest element that the tight loop takes. */
const USUAL_LENGTH: usize = 32;

export function unpackSnappy(start: usize, end: usize, to: usize, length: usize): void {
  const packed = cursorOver(start, end, Fault.Compression);
  if (packed.varint() != length) fail(Fault.Compression);
  const unpacked = unpackTo(to, length);
  while (packed.left > 0) {
    addUsualElements(packed, unpacked);
    addElement(packed, unpacked);
  }
  unpacked.checkFull();
}

/** Short elements that do not overlap themselves, without a branch on their kind. It leaves at least one byte. */
function addUsualElements(packed: Cursor, unpacked: Unpacked): void {
  const start = unpacked.start;
  const lastFrom = packed.end - USUAL_LENGTH - 1;
  const lastTo = unpacked.end - USUAL_LENGTH;
  let from = packed.at;
  let to = unpacked.at;
  while (from < lastFrom && to < lastTo) {
    const tag = <u32>load<u8>(from);
    const next = <u32>load<u16>(from, 1);
    const kind = tag & 3;
    const isLiteral = kind == Element.Literal;
    const isNear = kind == Element.NearCopy;
    const length = select<usize>(((tag >> 2) & 7) + 4, (tag >> 2) + 1, isNear);
    const distance = select<usize>(((tag >> 5) << 8) | (next & 0xff), next, isNear);
    const isOddCopy = i32(distance < length) | i32(distance > to - start) | i32(kind == Element.FarCopy);
    if (i32(length > USUAL_LENGTH) | (isOddCopy & i32(!isLiteral))) break;
    const source = select<usize>(from + 1, to - distance, isLiteral);
    const first = v128.load(source);
    const second = v128.load(source, 16);
    v128.store(to, first);
    v128.store(to, second, 16);
    to += length;
    from += select<usize>((tag >> 2) + 2, kind + 1, isLiteral);
  }
  packed.at = from;
  unpacked.at = to;
}

function addElement(packed: Cursor, unpacked: Unpacked): void {
  const tag = packed.byte();
  const kind = tag & 3;
  const length = (tag >> 2) + 1;
  if (kind == Element.NearCopy) unpacked.addCopy(((tag >> 5) << 8) | packed.byte(), ((tag >> 2) & 7) + 4);
  else if (kind != Element.Literal) unpacked.addCopy(packed.number(kind == Element.Copy ? 2 : 4), length);
  else if (length <= MAX_INLINE_LENGTH) unpacked.addLiteral(packed, length);
  else unpacked.addLiteral(packed, <u64>packed.number(length - MAX_INLINE_LENGTH) + 1);
}
