// Turns the pages of Parquet into Arrow's buffers. src/parquet/read/kernel.ts says how it is driven.
export { roundedCount } from "./convert";
export { createLeaf } from "./leaf";
export { unpackLz4 } from "./lz4";
export { allocatePage, maskStart, offsetsStart, outputStart, reserveInput, reset } from "./memory";
export { markedSlots, markValid, writeListOffsets } from "./nesting";
export { dropPicked, pickedBytes, pickedValues, pickRows } from "./pick";
export { unpackSnappy } from "./snappy";
export { openDefinitions, openDictionary, openRepetitions, openValues, stageEntries } from "./stage";
export { makePlain } from "./to-plain";
export { writeFixed, writeStrings } from "./values";
