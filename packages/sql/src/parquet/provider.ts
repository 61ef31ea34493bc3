import { decodeBatches, defineFileSource, type DataSourceProvider } from "@headrace/core";
import { parquetBlocks } from "./framing.js";
import { inferSchema } from "./infer.js";
import { parquetWriter } from "./writer.js";

export const parquet: DataSourceProvider = defineFileSource({
  name: "parquet",
  description: "Apache Parquet",
  binary: true,
  recognise: (name, head) => name.endsWith(".parquet") || Buffer.from(head.subarray(0, 4)).toString() === "PAR1",
  schema: inferSchema,
  frame: (input, { columns }, host) => parquetBlocks(input, columns, host),
  createDecoder: decodeBatches,
  writer: parquetWriter,
});
