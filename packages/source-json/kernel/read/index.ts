// The kernel that reads JSON. src/news.ts and src/draft.ts drive it. A record is first scanned:
//
//   scan.ts      checks its syntax, and finds the path of each value             tokens.ts, paths.ts
//   tape.ts      lists the values that matter
//
// and then serves one of two ends:
//
//   news.ts      inference is shown only the records that could change a type
//   cells.ts     values are sorted into a table of cells for each path, of which the toolkit makes Arrow columns
//
// A record is odd if it is malformed, would be reported, or passes one of the limits here. TypeScript takes those.
import { forgetOutput } from "../../../../kernel/read/fill";
import { forgetText } from "../../../../kernel/read/spans";
import { Role } from "../../src/constants";
import { forgetCells } from "./cells";
import { forgetPaths, Path, root } from "./paths";
import { forgetTape } from "./tape";

export { fillColumn, outputLength, outputStart, startOutput } from "../../../../kernel/read/fill";
export * from "../../../../kernel/read/layout";
export { reserveRecords, reserveText } from "../../../../kernel/read/spans";
export { cellsOf, lengthOf, oddCount, oddRows, placeCells, rowAt, scanBatch } from "./cells";
export { nextNews, startNews } from "./news";
export { defineElement, defineMember } from "./paths";

/** Forgets all, and returns the path of the records themselves. */
export function reset(role: Role): Path {
  heap.reset();
  forgetText();
  forgetOutput();
  forgetCells();
  forgetTape();
  forgetPaths(role);
  return root;
}
