// The kernel for CEF, LEEF and syslog. src/kernel.ts drives it, a batch of rows at a time, in these steps:
//
//   1. findRecords  the input becomes a table of lines                             records.ts, glued.ts
//   2. tokenize     each line becomes cells, filed under the slots of their keys    tokenize.ts
//   3. fill*        each wanted slot becomes the buffers of an Arrow column         strings.ts, numbers.ts, times.ts,
//                                                                                   structured.ts
//
// Nothing is copied before step 3, which then runs one tight loop for each column. Values that it does not
// recognise are deferred to TypeScript. memory.ts describes the memory, and why no access leaves its region.
export {
  cellInRow,
  createSlots,
  findingCount,
  findings,
  lineAt,
  output,
  outputEnd,
  releaseOutput,
  reserveInput,
  slotCellCount,
  slotCells,
  slotMarks,
} from "./memory";
export { createNames, defineName, keepText } from "./names";
export { addRecord, findRecords, rowCount, startBlock, startsRecord } from "./records";
export { markedCount, scanPrefixes, setLineSuffix, startBatch, tokenize } from "./tokenize";
export { addPivot, createPivots } from "./pivot";
export { column, deferred, setNullText } from "./column";
export { unescape } from "./escapes";
export { fillStrings } from "./strings";
export { fillDoubles, fillInts, fillLongs } from "./numbers";
export { fillTimes, setDefaultZone } from "./times";
export { addAnchors, clearAnchors, needsAnchors, setYearRule } from "./years";
export { fillStructuredData, structuredData } from "./structured";
export * from "./layout";
