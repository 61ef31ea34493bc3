// The BER kernel. src/decode/program.ts lays a schema out as a tree of Nodes. A batch then takes two steps:
//
//   1. decodeRecords   walks each record beside the tree, once, and files a cell under the node of every value
//                      header.ts, nodes.ts, walk.ts, usual.ts, members.ts, leaves.ts, cells.ts
//   2. fill*           turns one node's cells into the buffers of an Arrow column
//                      columns.ts, telecom.ts
//
// The walk treats all primitive values alike, and each fill is a tight loop over one type, so both predict well.
// Rare types leave as bytes, and TypeScript gives them their meaning.
//
// per/ is a step before those, for PER: it turns usual messages into BER.
//
// Memory is only ever added to. Every header is checked against the end of its parent, which lies within the input.
// Lists of cells and problems double when they are full, and a fill sizes the output before it writes.
export { addTag, createNode, reserve, setChild, setDefault } from "./nodes";
export { cellCount, clearCells, problemCount, problems } from "./cells";
export { findUsualMembers } from "./usual";
export { decodeRecords } from "./walk";
export { column, fillBooleans, fillBytes, fillInts, fillLists, fillLongs, fillNames, fillValidity } from "./columns";
export { fillDigits, fillIpv4, fillTimeStamps } from "./telecom";
export { createStep, setFallback, setPart, setStepBounds, setStepTag } from "./per/steps";
export { paddedCount, startTranscoding, transcodeMessages, transcodeRun } from "./per/walk";
export * from "./layout";
