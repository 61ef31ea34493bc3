// What every kernel that writes text exports, beside its own `writeRows`. `TextKernels` in core drives it:
//
//   1. lay out    createNodes, then define and bind each column, whose buffers it copies in     nodes.ts
//   2. writeRows  fills the output with a piece of whole rows, again and again                  output.ts
//
// A value that a kernel declines, such as NaN, is written by TypeScript in the middle of step 2.
export { allocate } from "../memory";
export { bindNode, createNodes, defineMember, defineNode, defineTemplate } from "./nodes";
export { output, outputLength, reserve } from "./output";
