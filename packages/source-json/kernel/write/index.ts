// Writes JSON Lines. The toolkit does nearly all of it: start at kernel/text/exports.ts.
import { LF } from "../../../../kernel/bytes";
import { writeObject } from "../../../../kernel/text/json";
import { escapeForTerminals } from "../../../../kernel/text/json-strings";
import { nodeAt } from "../../../../kernel/text/nodes";
import { appendByte, writePiece } from "../../../../kernel/text/output";

export * from "../../../../kernel/text/exports";
export { omitNulls } from "../../../../kernel/text/json";

escapeForTerminals();

export function writeRows(row: i32, end: i32): i32 {
  return writePiece(row, end, writeLine);
}

function writeLine(row: i32, at: usize): usize {
  return appendByte(LF, writeObject(nodeAt(0), row, at));
}
