// Values of any type, as JSON. It is also how other formats write a nested value.
import { Kind } from "../../packages/core/src/kernel/text/constants";
import { bitAt } from "../bits";
import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET, QUOTE } from "../bytes";
import { DECLINED } from "../format-reals";
import { NULL } from "../words";
import { writeString } from "./json-strings";
import { childAt, MEMBERS_AT_ONCE, Node, offsetAt, presentMembers, writeDeclined } from "./nodes";
import { append, appendByte, reserve } from "./output";
import { writeScalar } from "./scalars";

let omitsNulls = false;

/** Whether objects leave out their members that are null. */
export function omitNulls(omits: bool): void {
  omitsNulls = omits;
}

/** Writes a value that is not null. Room must have been reserved since the last one. */
export function writeJson(node: Node, row: i32, at: usize): usize {
  if (node.kind != Kind.String) return writeOther(node, row, at);
  return writeString(node.values + offsetAt(node, row), node.values + offsetAt(node, row + 1), at);
}

function writeOther(node: Node, row: i32, at: usize): usize {
  const kind = node.kind;
  if (kind == Kind.Struct) return writeObject(node, row, at);
  if (kind == Kind.List) return writeArray(childAt(node, 0), offsetAt(node, row), offsetAt(node, row + 1), at);
  const quotes = <usize>(kind == Kind.Binary || kind == Kind.Date || kind == Kind.Timestamp);
  store<u8>(at, QUOTE);
  const end = writeScalar(node, row, at + quotes);
  if (end == DECLINED) return writeDeclined(node, row, at);
  store<u8>(end, QUOTE);
  return end + quotes;
}

export function writeObject(struct: Node, row: i32, at: usize): usize {
  if (omitsNulls) return writePresent(struct, row, at);
  let unwritten = struct.template;
  for (let first = 0; first < struct.childCount; first += MEMBERS_AT_ONCE) {
    for (let present = presentMembers(struct, row, first); present; present &= present - 1) {
      const member = childAt(struct, first + <i32>ctz(present));
      at = writeJson(member, row, append(unwritten, member.nullStart, at));
      unwritten = member.nullEnd;
    }
  }
  return append(unwritten, struct.templateEnd, at);
}

/** A member's lead is a brace or a comma, and then its key. */
function writePresent(struct: Node, row: i32, at: usize): usize {
  let opening = OPEN_BRACE;
  for (let first = 0; first < struct.childCount; first += MEMBERS_AT_ONCE) {
    for (let present = presentMembers(struct, row, first); present; present &= present - 1) {
      const member = childAt(struct, first + <i32>ctz(present));
      at = writeJson(member, row, append(member.lead + 1, member.nullStart, appendByte(opening, at)));
      opening = COMMA;
    }
  }
  at = reserve(at, 0);
  return appendByte(CLOSE_BRACE, opening == OPEN_BRACE ? appendByte(OPEN_BRACE, at) : at);
}

function writeArray(elements: Node, start: i32, end: i32, at: usize): usize {
  at = appendByte(OPEN_BRACKET, at);
  for (let element = start; element < end; element++) {
    at = reserve(element > start ? appendByte(COMMA, at) : at, 0);
    store<u32>(at, NULL);
    const isNull = elements.hasValidity && !bitAt(elements.validity, element);
    at = isNull ? at + 4 : writeJson(elements, element, at);
  }
  return appendByte(CLOSE_BRACKET, reserve(at, 0));
}
