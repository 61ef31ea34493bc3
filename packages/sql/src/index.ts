import type { FileOptions } from "@headrace/core";
import parquet from "./parquet/provider.js";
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

export default parquet;
