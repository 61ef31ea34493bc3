// What passes between a thread of the program and its DuckDB process.
import { UniqueNames, type Batch, type Column, type Schema, type SqlParams, type SqlValue } from "@headrace/core";

/** `headrace_scan(n)` gives the columns of a job's table `n`, then its `pauseColumn`. */
export const SCAN_FUNCTION = "headrace_scan";

/** It is null in a row of data. Any other row only says that there is none yet, and how many milliseconds to sleep. */
export function pauseColumn({ fields }: Schema): string {
  return new UniqueNames(fields.map(({ name }) => name)).claim("headrace_pause");
}

/** A process runs this many jobs at most, and has a thread for each to wait on. */
export const JOBS_PER_PROCESS = 64;

/**
 * - `parallel` has a thread for each core.
 * - `serial` is for work that gains nothing from those threads, each of which would keep memory of its own.
 * - `planner` shows what a query needs of its tables, and runs none.
 */
export type Database = "parallel" | "serial" | "planner";

export interface Job {
  readonly database: Database;
  readonly sql: string;
  readonly params?: SqlParams;
  /** Values for `getvariable`. */
  readonly variables?: Readonly<Record<string, SqlValue>>;
  /** Statements to run first. */
  readonly setup?: readonly string[];
  /** Their fields have the names that SQL is to see. */
  readonly tables?: readonly Schema[];
}

/** The value of `$name`, where the name may be a number from 1. */
export function parameterValue(params: SqlParams, name: string): SqlValue | undefined {
  const key = Array.isArray(params) ? String(Number(name) - 1) : name;
  return Object.hasOwn(params, key) ? (params as Record<string, SqlValue>)[key] : undefined;
}

export interface Rows {
  readonly numRows: number;
  readonly columns: readonly Column[];
}

export type Command =
  | { readonly kind: "start"; readonly job: Job; readonly directory: string | undefined }
  /** Asks for more of the result. */
  | { readonly kind: "next" }
  | { readonly kind: "stop" }
  | { readonly kind: "rows"; readonly scan: number; readonly rows: Rows | "end" };

/** Asks for the rows of some columns, by their places in the table. A job may scan a table many times. */
export interface ScanRequest {
  readonly kind: "scan";
  readonly scan: number;
  readonly table: number;
  readonly columns: readonly number[];
}

/** A job's last reply is always `end`. */
export type Reply =
  | ScanRequest
  /** DuckDB has begun on one more batch of a scan. */
  | { readonly kind: "taken"; readonly scan: number }
  | {
      readonly kind: "batch";
      readonly batch: Batch;
      /** Batches come several at a time, and no more follow the last of them until `next`. */
      readonly awaitsNext: boolean;
      /** How many times lost their nanoseconds. */
      readonly rounded: number;
    }
  | { readonly kind: "end"; readonly error?: string };

/** A message with the number of its job. */
export type Addressed<Message> = Message & { readonly id: number };
