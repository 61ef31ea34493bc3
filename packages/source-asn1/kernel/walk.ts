// Every function here returns the end of what it decoded, or BROKEN. A break inside a value of definite length costs
// only the rest of that value. Recursion is as deep as the tree of nodes, whatever the data holds.
import { Flag, Op, Problem } from "../src/constants";
import { addCell, Cell, CELL_BYTES, report, startRecord } from "./cells";
import {
  BROKEN,
  endOf,
  Header,
  isConstructed,
  isEndOfContents,
  isIndefinite,
  lengthOf,
  readHeader,
  sizeOf,
  tagOf,
} from "./header";
import { decodeConstructedLeaf, decodePrimitive } from "./leaves";
import { matchInOrder, standsIn } from "./members";
import { childAt, childFor, findChild, Node } from "./nodes";
import { fileUsualMembers, progress } from "./usual";

/** Tells each SEQUENCE or SET value from the others, so that members need no resetting. */
let stamps: u32 = 0;

/** `bounds` holds the start and end of each record, counted from `input`. Record n fills row n. */
export function decodeRecords(root: Node, input: usize, bounds: usize, count: u32): void {
  for (let row: u32 = 0; row < count; row++) {
    const start = input + load<u32>(bounds + row * 8);
    const end = input + load<u32>(bounds + row * 8, 4);
    startRecord(row);
    if (decodeElements(root, row, start, end, false) == BROKEN) report(Problem.Broken, root, start, end);
  }
}

function decodeValue(node: Node, row: u32, start: usize, header: Header, limit: usize): usize {
  // The parent found this CHOICE by one of its alternatives' tags, so there is one.
  while (node.op == Op.Choice) {
    addCell(node, row, 0, 0);
    node = changetype<Node>(childFor(node, tagOf(header)));
  }
  if (node.op < Op.Choice)
    return isConstructed(header)
      ? decodeConstructedLeaf(node, row, start, header, limit)
      : decodePrimitive(node, row, start, header);
  if (!isConstructed(header)) return reject(Problem.WrongType, node, start, header, limit);

  const at = start + sizeOf(header);
  const indefinite = isIndefinite(header);
  const end = indefinite ? limit : at + lengthOf(header);
  if (node.op >= Op.Sequence) addCell(node, row, 0, 0);
  const next =
    node.op >= Op.Sequence
      ? decodeMembers(node, row, at, end, indefinite)
      : decodeElements(node, row, at, end, indefinite);
  if (next != BROKEN || indefinite) return next;
  report(Problem.Broken, node, start, end);
  return end;
}

/** The contents of a SEQUENCE or SET. */
function decodeMembers(node: Node, row: u32, at: usize, end: usize, indefinite: bool): usize {
  const stamp = (stamps = (stamps + 1) & 0x7fffffff);
  const ordered = node.op == Op.Sequence;
  let from: u32 = 0;
  let mandatory: u32 = 0;
  while (at < end) {
    progress.next = from;
    progress.mandatory = mandatory;
    at = fileUsualMembers(node, row, at, end, stamp);
    from = progress.next;
    mandatory = progress.mandatory;
    if (at == end) break;

    const header = readHeader(at, end);
    if (!header) break;
    let member = findChild(node, tagOf(header), from, stamp);
    let wrong = false;
    if (ordered) {
      if (!member || member.mandatoryBefore != mandatory || node.wildcard) {
        member = matchInOrder(node, from, at, header, end);
        wrong = standsIn;
      }
      if (member) from = member.index + 1;
    }
    if (member) {
      member.seenIn = stamp;
      mandatory += member.flags & Flag.Mandatory;
      if (wrong) at = reject(Problem.WrongType, member, at, header, end);
      else at = decodeValue(member, row, at, header, end);
    } else at = rejectMember(node, stamp, at, header, end);
    if (at == BROKEN) return BROKEN;
  }
  at = finish(at, end, indefinite);
  if (at != BROKEN && (mandatory < node.mandatoryCount || node.hasDefaults)) completeMembers(node, row, stamp);
  return at;
}

function rejectMember(node: Node, stamp: u32, start: usize, header: Header, limit: usize): usize {
  const member = childFor(node, tagOf(header));
  if (member && member.seenIn == stamp && !(member.flags & Flag.Wildcard))
    return reject(Problem.Duplicate, member, start, header, limit);
  return reject(Problem.Unknown, node, start, header, limit);
}

/** Fills in defaults, and reports mandatory members that were absent. */
function completeMembers(node: Node, row: u32, stamp: u32): void {
  for (let index: u32 = 0; index < node.childCount; index++) {
    const member = childAt(node, index);
    if (member.seenIn == stamp) continue;
    if (member.flags & Flag.Mandatory) report(Problem.Missing, member, 0, 0);
    else if (member.defaultStart)
      decodeValue(
        member,
        row,
        member.defaultStart,
        readHeader(member.defaultStart, member.defaultEnd),
        member.defaultEnd,
      );
  }
}

/** The contents of a list, or of a wrapper, which holds exactly one value and gives it the wrapper's own row. */
function decodeElements(node: Node, row: u32, at: usize, end: usize, indefinite: bool): usize {
  const isList = node.op == Op.List;
  const start = at;
  // A list's elements take the rows after those of the list before it.
  const first = node.cellsNext == node.cells ? 0 : changetype<Cell>(node.cellsNext - CELL_BYTES).end;
  let count: u32 = 0;
  while (at < end && at != BROKEN) {
    const header = readHeader(at, end);
    if (!header) break;
    const element = childFor(node, tagOf(header));
    if (!element || (count > 0 && !isList)) at = reject(Problem.Unknown, node, at, header, end);
    else {
      at = decodeValue(element, isList ? <u32>first + count : row, at, header, end);
      count++;
    }
  }
  if (isList) addCell(node, row, first, first + count);
  else if (at == start && finish(at, end, indefinite) != BROKEN) report(Problem.Missing, node, 0, 0);
  return at == BROKEN ? BROKEN : finish(at, end, indefinite);
}

/** Checks that contents stop where they should. */
function finish(at: usize, end: usize, indefinite: bool): usize {
  if (indefinite) return isEndOfContents(at, end) ? at + 2 : BROKEN;
  return at == end ? end : BROKEN;
}

function reject(problem: Problem, node: Node, start: usize, header: Header, limit: usize): usize {
  const end = endOf(start, header, limit);
  if (end != BROKEN) report(problem, node, start, end);
  return end;
}
