import { defineFileSource, type DataSourceProvider } from "@headrace/core";
import { createDecoder, inferSchema, parquetBlocks } from "./reader.js";
import { parquetWriter } from "./writer.js";

export const parquet: DataSourceProvider = defineFileSource({
  name: "parquet",
  description: "Apache Parquet",
  binary: true,
  recognise: (name, head) => name.endsWith(".parquet") || Buffer.from(head.subarray(0, 4)).toString() === "PAR1",
  schema: inferSchema,
  frame: parquetBlocks,
  createDecoder,
  writer: parquetWriter,
});
