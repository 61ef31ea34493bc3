// Writes CSV. The toolkit lays out the batch and spells its values: start at kernel/text/exports.ts.
//
//   dialect.ts   the options
//   strings.ts   trimming, and formulas
//   quoting.ts   which cells need quotes, and writing them so
//
// Whatever needs a report or an error is declined, so TypeScript meets those cells in the order of the file.
import { DECLINED } from "../../../../kernel/format-reals";
import { writeJson } from "../../../../kernel/text/json";
import {
  childAt,
  MEMBERS_AT_ONCE,
  Node,
  nodeAt,
  offsetAt,
  presentMembers,
  writeDeclined,
} from "../../../../kernel/text/nodes";
import { append, output, writePiece } from "../../../../kernel/text/output";
import { writeScalar } from "../../../../kernel/text/scalars";
import { Kind } from "../../../core/src/kernel/text/constants";
import { lineSepLength } from "./dialect";
import { Needs, needsOf, quoteInPlace } from "./quoting";
import { writeString } from "./strings";

export * from "../../../../kernel/text/exports";
export { addRisky, setCleaning, setQuoting, setTexts } from "./dialect";

export function writeRows(row: i32, end: i32): i32 {
  return writePiece(row, end, writeLine);
}

function writeLine(row: i32, at: usize): usize {
  const line = nodeAt(0);
  const before = at - output;
  let unwritten = line.template;
  for (let first = 0; first < line.childCount; first += MEMBERS_AT_ONCE) {
    for (let present = presentMembers(line, row, first); present; present &= present - 1) {
      const column = childAt(line, first + <i32>ctz(present));
      at = writeCell(column, row, append(unwritten, column.nullStart, at));
      unwritten = column.nullEnd;
    }
  }
  at = append(unwritten, line.templateEnd, at);
  const isEmpty = at - output - before == lineSepLength;
  return isEmpty ? writeDeclined(line, row, output + before) : at;
}

function writeCell(column: Node, row: i32, at: usize): usize {
  if (column.kind != Kind.String) return writeOther(column, row, at);
  const end = writeString(column.values + offsetAt(column, row), column.values + offsetAt(column, row + 1), at);
  return end == DECLINED ? writeDeclined(column, row, at) : end;
}

function writeOther(column: Node, row: i32, at: usize): usize {
  const before = at - output;
  const isNested = column.kind == Kind.Struct || column.kind == Kind.List;
  const end = isNested ? writeJson(column, row, at) : writeScalar(column, row, at);
  const start = output + before;
  const needs = end == DECLINED ? Needs.Host : needsOf(start, end);
  if (needs == Needs.Nothing) return end;
  return needs == Needs.Quotes ? quoteInPlace(start, end) : writeDeclined(column, row, start);
}
