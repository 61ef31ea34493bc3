import { Flag, Op, Problem } from "../src/constants";
import { addCell, report, roomToJoin } from "./cells";
import { BROKEN, endOf, Header, isConstructed, isEndOfContents, lengthOf, readHeader, sizeOf, tagOf } from "./header";
import { Node } from "./nodes";

const BIT_STRING: u32 = 3 << 2;
const OCTET_STRING: u32 = 4 << 2;

/** Files a primitive encoding of a leaf. Returns its end. */
export function decodePrimitive(node: Node, row: u32, start: usize, header: Header): usize {
  const at = start + sizeOf(header);
  const end = at + lengthOf(header);
  if (node.op != Op.Skip) addCell(node, row, select<usize>(start, at, node.op == Op.Encoding), end);
  return end;
}

/** Files a constructed encoding of a leaf. Returns its end. */
export function decodeConstructedLeaf(node: Node, row: u32, start: usize, header: Header, limit: usize): usize {
  const end = endOf(start, header, limit);
  if (end == BROKEN || node.op == Op.Skip) return end;
  const at = start + sizeOf(header);
  if (node.flags & Flag.Positional) {
    const inner = readHeader(at, end);
    if (
      inner &&
      !isConstructed(inner) &&
      (endOf(at, inner, end) == end || isEndOfContents(endOf(at, inner, end), end))
    ) {
      decodePrimitive(node, row, at, inner);
      return end;
    }
  }
  if (node.op == Op.Encoding) addCell(node, row, start, end);
  else if (node.op == Op.Primitive || !joinSegments(node, row, at, end)) report(Problem.WrongType, node, start, end);
  return end;
}

/** Segments may nest, but their contents come in order. So this steps into constructed ones, and over their ends. */
function joinSegments(node: Node, row: u32, at: usize, end: usize): bool {
  const bits = node.op == Op.Bits;
  const start = roomToJoin(end - at + 1);
  let to = start + <usize>bits;
  store<u8>(start, 0);
  while (at < end) {
    if (isEndOfContents(at, end)) {
      at += 2;
      continue;
    }
    const header = readHeader(at, end);
    if (!header || !isSegment(tagOf(header), bits)) return false;
    at += sizeOf(header);
    let length = isConstructed(header) ? 0 : lengthOf(header);
    if (bits && length > 0) {
      store<u8>(start, load<u8>(at++));
      length--;
    }
    memory.copy(to, at, length);
    to += length;
    at += length;
  }
  addCell(node, row, start, to);
  return true;
}

/** Some encoders repeat a character string's own universal tag, where the standard wants that of OCTET STRING. */
function isSegment(tag: u32, bits: bool): bool {
  return bits ? tag == BIT_STRING : tag == OCTET_STRING || ((tag & 3) == 0 && (tag == 12 << 2 || tag >= 18 << 2));
}
