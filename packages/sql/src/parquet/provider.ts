// `@headrace/sql/parquet`: the format alone, without the SQL engine.
import { decodeBatches, defineFileSource, type DataSourceProvider } from "@headrace/core/plugin";
import { parquetBlocks } from "./read/framing.js";
import { inferSchema } from "./read/infer.js";
import { splitByRowGroups } from "./read/splits.js";
import { parquetWriter } from "./writer.js";

const parquet: DataSourceProvider = defineFileSource({
  name: "parquet",
  description: "Apache Parquet",
  binary: true,
  recognise: (name, head) => name.endsWith(".parquet") || Buffer.from(head.subarray(0, 4)).toString() === "PAR1",
  schema: inferSchema,
  split: splitByRowGroups,
  frame: parquetBlocks,
  createDecoder: decodeBatches,
  writer: parquetWriter,
});

export default parquet;
