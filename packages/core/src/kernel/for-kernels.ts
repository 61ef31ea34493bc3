// `@headrace/core/kernel`: what a format needs to drive a kernel in WebAssembly.
export { valuesClass } from "../columns/batch.js";
export { bytesOf } from "../columns/size.js";
export { KernelPool, type Global, type Kernel, type KernelExports } from "./pool.js";
export { jsonTemplate } from "./text/layout.js";
export { TextKernels, type TextExports, type TextFormat } from "./text/text-kernels.js";
export { CellTables, type CellExports, type CellTable, type FilledColumn } from "./read/cell-tables.js";
export { cellsPerRow, MAX_CELLS } from "../columns/size.js";
