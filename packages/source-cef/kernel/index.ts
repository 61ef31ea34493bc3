// The CEF kernel. src/kernel.ts drives it, a batch of rows at a time, in these steps:
//
//   1. findLines    the input becomes a table of lines                             lines.ts
//   2. tokenize     each line becomes cells, filed under the slots of their keys    header.ts, pairs.ts, pivot.ts
//   3. fill*        each wanted slot becomes the buffers of an Arrow column         strings.ts, numbers.ts, times.ts
//
// Nothing is copied before step 3, which then runs one tight loop for each column. Values that it does not
// recognise are deferred to TypeScript. memory.ts describes the memory, and why no access leaves its region.
export {
  createSlots,
  reserveInput,
  slotCellCount,
  slotCells,
  slotMarks,
  strayCount,
  strays,
  output,
  outputEnd,
  lines,
} from "./memory";
export { createNames, defineName, keepText } from "./names";
export { addLine, findLines, setLineSuffix, startBatch, rowCount } from "./lines";
export { tokenize } from "./header";
export { addPivot, createPivots } from "./pivot";
export { column, deferred, setNullText } from "./column";
export { fillStrings } from "./strings";
export { fillDoubles, fillInts, fillLongs } from "./numbers";
export { fillTimes, setTimeDefaults } from "./times";
