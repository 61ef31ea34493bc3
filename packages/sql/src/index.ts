import type { DataSourceProvider, FileOptions } from "@headrace/core";
import bundled from "#parquet";
import type { ParquetWriteOptions } from "./parquet/writer.js";

export { planSql } from "./query/engine.js";
export type { ParquetWriteOptions };

declare module "@headrace/core" {
  interface FormatOptions {
    parquet: FileOptions;
  }
  interface FormatWriteOptions {
    parquet: ParquetWriteOptions;
  }
}

/** The same as the entry `@headrace/sql/parquet` gives. */
const parquet: DataSourceProvider = bundled;

export default parquet;
