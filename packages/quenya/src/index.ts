export { compile } from "./compile.js";
export { execute, type ExecuteOptions } from "./execute.js";
export { getDsl, printDsl } from "./generate.js";
export type { Dsl } from "./syntax.js";
