// `@headrace/core/kernel`: what a format needs to drive a kernel in WebAssembly.
export { valuesClass } from "../columns/batch.js";
export { KernelPool, type Global, type Kernel, type KernelExports } from "./pool.js";
export { jsonTemplate } from "./text/layout.js";
export { TextKernels, type TextExports, type TextFormat } from "./text/text-kernels.js";
