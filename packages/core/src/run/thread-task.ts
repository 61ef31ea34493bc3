import { packColumns, type PackedColumns } from "../columns/pack.js";
import { runRemoteTask } from "./remote-task.js";
import type { Task, TaskEvent } from "./task.js";

export interface PackedEvent extends Omit<TaskEvent, "rows"> {
  readonly rows?: { readonly numRows: number; readonly columns: PackedColumns };
}

/** The job that worker threads run for each task. */
export default async function* runThreadTask(task: Task, signal: AbortSignal): AsyncGenerator<PackedEvent> {
  // A step of the user's may yield one column many times, if it only ever serves writes.
  const ownsBatches = task.steps.every(({ kind }) => kind !== "transform");
  for await (const { rows, ...event } of runRemoteTask({ ...task, ownsBatches }, signal))
    yield { ...event, rows: rows && { numRows: rows.numRows, columns: packColumns(rows.columns) } };
}
