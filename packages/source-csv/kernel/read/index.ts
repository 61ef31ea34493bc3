// The kernel that reads CSV. src/kernel.ts lends it out. It keeps nothing but its marks from one use to the next.
//
//   findRecords   text becomes the bounds of records                      records.ts
//   cutRecords    plain records become a table of cells for each column    grid.ts
//   skip*         inference passes over the cells that tell it nothing     skip.ts
//   fillColumn    a table of cells becomes an Arrow column                 the toolkit's read/fill.ts
export { fillColumn, outputLength, outputStart, startOutput } from "../../../../kernel/read/fill";
export * from "../../../../kernel/read/layout";
export { reserveRecords, reserveText } from "../../../../kernel/read/spans";
export { cellsOf, cutRecords, oddRows, reserveGrid, reserveOddText } from "./grid";
export { reserveMark } from "./marks";
export { consumedBytes, findRecords, foundBounds } from "./records";
export { skipNumbers, skipValues } from "./skip";
