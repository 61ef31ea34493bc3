import type { Context, DataFrameReader } from "@headrace/core";
import { createContext } from "./context.js";

// Only through `export *` does `declare module "headrace"` add to the same FormatOptions as the bundled formats do.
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

/**
 * The reader of the default context.
 *
 * @example
 * const events = await read.format("cef").option("pivotFields", true).load("logs/*.gz");
 */
export const read: DataFrameReader = defaultContext.read;

/**
 * Plans a query in the default context. The text must be trusted: pass users' values as parameters.
 *
 * @example
 * const ssh = await sql("SELECT src FROM cef.`firewall.cef` WHERE dpt = ?", [22]);
 */
export const sql: Context["sql"] = defaultContext.sql.bind(defaultContext);

/**
 * Adds a provider, store, codec or decoder to the default context, which `read` and `sql` use. One given by module
 * name runs on any thread; one given as an object or a class runs on the calling thread.
 *
 * @example
 * await register("./gauge.ts");
 * const levels = await read.format("gauge").load("levels.gauge");
 */
export const register: Context["register"] = defaultContext.register.bind(defaultContext);
