// What a program that reads and writes data needs.
export { createContext, type Context, type FormatDescription, type SqlOptions } from "./frame/context.js";
export type { ActionOptions, ShowOptions } from "./frame/actions.js";
export type { DataFrame } from "./frame/data-frame.js";
export type { GroupedData } from "./frame/grouped-data.js";
export type { DataFrameReader, FallbackFormatOptions, FormatOptions, Input } from "./frame/reader.js";
export type { DataFrameWriter, FormatWriteOptions } from "./frame/writer.js";
export { col, type Aggregate, type Alias, type ColumnRef, type SortKey } from "./plan/column.js";
export type { Literal } from "./plan/comparisons.js";
export type { Predicate } from "./plan/predicate.js";
export { describeReport, PROBLEM_KINDS, type Problem, type Report } from "./plugin/report.js";
export type { SqlParams, SqlValue } from "./plugin/sql.js";
export type { ContextOptions, Progress } from "./run/engine.js";
export type { Row, RowOptions, Value } from "./columns/read.js";
export { HeadraceError, type ErrorCode, type Place } from "./support/errors.js";
