import type { Split } from "../files/input.js";
import { conditionPaths } from "../plan/filter.js";
import type { Scan } from "../plugin/contracts.js";
import type { FileStatus } from "../plugin/store.js";
import { fieldNames } from "../schema/types.js";
import type { FormatScan } from "./format.js";
import type { Layout } from "./layout.js";
import type { FileOptions } from "./options.js";

/** What every task of a file source knows. */
export interface FileState {
  readonly options: FileOptions;
  readonly layout: Layout;
  readonly format: unknown;
  readonly isInferred: boolean;
  /** A custom decoder, as the host pinned it. */
  readonly decoder?: string;
}

export interface DataFile extends FileStatus {
  /** The text of each directory column. */
  readonly directories: readonly (string | null)[];
}

export interface FileInventory {
  readonly files: readonly DataFile[];
  readonly skipped: readonly string[];
}

export interface Piece {
  readonly file: DataFile;
  readonly split: Split;
  /** How many threads a codec may use. */
  readonly threads: number;
}

/** A split of a large file, or many small files. */
export type FilePartition = readonly Piece[];

export type FileScan = Scan<FileOptions, FileState>;

/** The part of a scan that says how records become rows. */
export type RecordScan = Pick<FileScan, "state" | "columns"> & Partial<Pick<FileScan, "filters">>;

export function formatScan({ state, columns, filters = [] }: RecordScan): FormatScan {
  const { options, layout, format, isInferred, decoder } = state;
  const names = new Set(fieldNames(layout.records));
  // A value is rescued when it fails to convert, so the rescued column needs every column converted.
  const all = columns.fields.some(({ name }) => name === layout.rescued?.name);
  return {
    options,
    state: format,
    schema: layout.records,
    isInferred,
    columns: all ? layout.records : { fields: columns.fields.filter(({ name }) => names.has(name)) },
    wantsCorrupt: columns.fields.some(({ name }) => name === layout.corrupt?.name),
    // A custom decoder's values are not the format's.
    filters: decoder ? [] : filters.filter((filter) => conditionPaths(filter).every(([name]) => names.has(name))),
  };
}
