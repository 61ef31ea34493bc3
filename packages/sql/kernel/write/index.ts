// The kernel that writes Parquet. A row group takes two steps:
//
//   1. enter*, addLeaf   copy some rows of each column into a Segment: levels in runs, and values that are not null
//                        nesting.ts, append.ts, runs.ts, values.ts
//   2. startChunk, *Page turn one leaf's Segments into pages
//                        dictionary.ts, statistics.ts, pages.ts, snappy.ts
//
// So a batch is not needed once it has been added, and a null takes a bit or less. memory.ts has the layout.
export { reserveInput, alignBits, startGroup, heldBytes, heldValues } from "./memory";
export { enterList, enterStruct, startRows } from "./nesting";
export { addLeaf } from "./append";
export { dictionaryCount } from "./dictionary";
export { greatest, least } from "./statistics";
export { compressPage, dataPage, dictionaryPage, levelCount, pageLength, pageStart } from "./pages";
export { startChunk, valueCount } from "./pages";
