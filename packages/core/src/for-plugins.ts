// `@headrace/core/plugin`, and so `headrace/plugin`: what a plugin needs.

// Schemas.
export { toSchema } from "./schema/ddl.js";
export { schemaToDDL, typeName } from "./schema/describe.js";
export { UniqueNames } from "./schema/names.js";
export { findField, type FieldPath } from "./schema/paths.js";
export { field, isArray, isDecimal, isStruct } from "./schema/types.js";
export type { ArrayType, DataType, DecimalType, Field, ScalarType, Schema, StructType } from "./schema/types.js";

// Plugin contracts.
export type {
  Codec,
  Condition,
  CustomDecoder,
  DataSourceProvider,
  Host,
  LoadRequest,
  PackedFile,
  Partitions,
  RecordOrigin,
  Relation,
  Scan,
  UnpackedFile,
} from "./plugin/contracts.js";
export type { Commit, CommitRequest, StagedFile } from "./plugin/commit.js";
export type { Setup } from "./plugin/injector.js";
export type { PluginReference } from "./plugin/registry.js";
export type { FileStatus, Store, StoreHost, StoreProvider, UnreadableEntry } from "./plugin/store.js";
export { Type, type Static } from "./plugin/typebox.js";
export type { TArray, TBoolean, TEnum, TInteger, TNumber, TObject, TOptional, TString } from "typebox";
export type { Encoder, FormatWriter } from "./plugin/writer.js";
export type { BatchTransform, Transform } from "./plan/plan.js";
export type { Runner } from "./run/runner.js";
export type { Task, TaskEvent } from "./run/task.js";

// For file formats.
export { batchBlock, decodeBatches } from "./file-source/columnar.js";
export { mergeFileSchemas, mergeSchemas } from "./file-source/merge.js";
export { decodeRecords, noteMisfits, noteRounded } from "./file-source/decode-records.js";
export { finishDraft, type Draft } from "./file-source/draft.js";
export { defineFileSource } from "./file-source/define.js";
export type {
  BlockDecoder,
  FileFormat,
  FormatScan,
  Inferred,
  InferRequest,
  Loss,
  RecordNotes,
} from "./file-source/format.js";
export type { FileOptions } from "./file-source/options.js";
export { evenSplits } from "./file-source/partitions.js";
export { listFiles } from "./files/listing.js";
export { matchPath } from "./files/match.js";
export { ByteWindow } from "./files/window.js";
export { BLOCK_BYTES, recordBlock, recordBytes, recordCount, type RecordBlock } from "./files/blocks.js";
export type { FileInput, HeadTest, Split, StreamState } from "./files/input.js";
export { lineBlocks, type LineRules } from "./files/lines.js";
export { textBlocks, type TextFramer } from "./files/text.js";

// Columns and values.
export type { Batch, Column } from "./columns/batch.js";
export { isValid } from "./columns/bits.js";
export { batchFromRows, columnFromValues, type Misfit } from "./columns/build.js";
export { nullColumns } from "./columns/nulls.js";
export { columnAt } from "./columns/project.js";
export { leafCount, maxBatchRows } from "./columns/size.js";
export { takeColumn } from "./columns/take.js";
export { jsonReader, textReader } from "./columns/text.js";
export { storedReader, valueReader } from "./columns/read.js";
export { epochDay, epochMicros, type WallTime, type Zone } from "./values/calendar.js";
export { valueConverter } from "./values/convert.js";
export { isExact } from "./values/exact.js";
export { timePatternFormatter } from "./values/time-format.js";
export { timePatternParser, type TimeParts } from "./values/time-pattern.js";
export { findZone, fixedOffset, zoneOffsets, zoneOption } from "./values/zones.js";

// Messages.
export type { Problem } from "./plugin/report.js";
export { HeadraceError, type ErrorCode, type Place } from "./support/errors.js";
export { printable, quoted } from "./support/printable.js";
export { suggest } from "./support/suggest.js";
