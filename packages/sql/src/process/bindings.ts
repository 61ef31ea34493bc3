import { createRequire } from "node:module";
import type * as Bindings from "@duckdb/node-bindings";

export type { Vector } from "@duckdb/node-bindings";

const api = createRequire(import.meta.url).resolve("@duckdb/node-api");

/** DuckDB's C interface. It is found through `@duckdb/node-api`, since it must be the copy that that package uses. */
export const bindings: typeof Bindings = createRequire(api)("@duckdb/node-bindings");
