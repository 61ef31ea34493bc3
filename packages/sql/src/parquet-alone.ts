// The entry `@headrace/sql/parquet`: the format without the SQL engine.
import type { DataSourceProvider } from "@headrace/core/plugin";
import bundled from "#parquet";

const parquet: DataSourceProvider = bundled;

export default parquet;
