import { Fault } from "../../src/parquet/read/constants";

/** Throws in TypeScript, and so never returns. The kernel must be `reset` before it is used again. */
export declare function fail(fault: Fault): void;
