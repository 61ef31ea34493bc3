import type { Context, DataFrameReader } from "@headrace/core";
import { createContext } from "./context.js";

export * from "@headrace/core";
export type { Asn1Options, FieldDecoder, FieldDecoders } from "@headrace/source-asn1";
export { asn1Tree } from "@headrace/source-asn1/tree";
export * as quenya from "@headrace/quenya";
export type { ArrowWriteOptions } from "@headrace/source-arrow";
export type { CefOptions, CefWriteOptions, LeefOptions, SyslogOptions } from "@headrace/source-cef";
export type { CsvOptions, CsvWriteOptions } from "@headrace/source-csv";
export type { JsonOptions, JsonWriteOptions } from "@headrace/source-json";
export type { WebHdfsOptions } from "@headrace/source-webhdfs";
export type { ParquetWriteOptions } from "@headrace/sql";
export { sparkRunner, type SparkOptions } from "@headrace/spark";
export { createContext };

const defaultContext = createContext();

/** The reader of the default context. */
export const read: DataFrameReader = defaultContext.read;

/** Plans a query in the default context. The text must be trusted: pass users' values as parameters. */
export const sql: Context["sql"] = defaultContext.sql.bind(defaultContext);
