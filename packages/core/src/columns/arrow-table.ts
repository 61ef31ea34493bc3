// flechette's own declaration of `Table` fails `tsc --strict`, unless a program sets `skipLibCheck`. So it is declared
// again here, from the files that pass. arrow.ts assigns each to the other, which keeps the two the same.
import type { Column } from "@uwdata/flechette/dist/types/column.js";
import type { Metadata, Schema, StructFactory, TypeMap, ValueArray } from "@uwdata/flechette/dist/types/types.js";

/* eslint-disable @typescript-eslint/no-explicit-any -- As flechette has them. */

/** An Arrow table: a `Table` of `@uwdata/flechette`. */
export interface Table<T extends TypeMap = TypeMap> {
  schema: Schema;
  names: (keyof T)[];
  children: Column<any>[];
  factory: StructFactory;
  batchMetadata: (Metadata | null)[] | null;
  getFactory: any;
  readonly [Symbol.toStringTag]: string;
  readonly numCols: number;
  readonly numRows: number;
  /** The column at this position. */
  getChildAt<R extends T[keyof T]>(index: number): Column<R>;
  /** The first column of this name. */
  getChild<P extends keyof T>(name: P): Column<T[P]>;
  /** A table of the columns at these positions, with new names if `as` gives them. */
  selectAt<V extends T[keyof T]>(indices: number[], as?: string[]): Table<{ [key: string]: V }>;
  /** A table of the columns of these names, with new names if `as` gives them. */
  select<K extends keyof T>(names: K[], as?: string[]): Table<{ [key: string]: T[keyof T] }>;
  /** An array of values for each column. */
  toColumns(): { [P in keyof T]: ValueArray<T[P]> };
  /** An object for each row. */
  toArray(): { [P in keyof T]: T[P] }[];
  [Symbol.iterator](): Generator<{ [P in keyof T]: T[P] }, any, any>;
  /** The row at this position. */
  at(index: number): { [P in keyof T]: T[P] };
  /** The same as `at`. */
  get(index: number): { [P in keyof T]: T[P] };
}
