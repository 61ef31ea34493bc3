import type { MessagePort } from "node:worker_threads";
import type { Batch, Column, Schema, SqlParams } from "@headrace/core";

/** `headrace_scan(n)` gives the rows of a job's table `n`. */
export const SCAN_FUNCTION = "headrace_scan";

export interface Job {
  readonly sql: string;
  readonly params?: SqlParams;
  readonly tables?: readonly Schema[];
  /** For work that gains nothing from DuckDB's own threads, each of which would keep memory of its own. */
  readonly serial?: boolean;
}

export interface WorkerData {
  /** For the questions of scans, which the worker must block on. */
  readonly scans: MessagePort;
  /** Set to 1 when an answer is on that port. */
  readonly answered: Int32Array;
}

/** `next` asks for one more batch. A job's last reply is always `end`. */
export type Command = { readonly kind: "start"; readonly job: Job } | { readonly kind: "next" | "stop" };

export type Reply =
  | {
      readonly kind: "batch";
      readonly batch: Batch;
      /** How many times lost their nanoseconds. */
      readonly rounded: number;
    }
  | { readonly kind: "end"; readonly error?: string };

/** Asks for a scan's next rows. A table may be scanned many times in one job. */
export interface ScanQuestion {
  readonly scan: number;
  readonly table: number;
  readonly columns: readonly number[];
}

export type ScanAnswer = { readonly numRows: number; readonly columns: readonly Column[] } | "end" | "failed";
