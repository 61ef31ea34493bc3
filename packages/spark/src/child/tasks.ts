// The requests that executors make.
import { existsSync } from "node:fs";
import { hostname } from "node:os";
import { fileURLToPath } from "node:url";
import { serialize } from "node:v8";
import { describeReport, HeadraceError, type Report, type Task, type TaskEvent } from "@headrace/core";
import { checkRemoteTask, ReportBuilder, runRemoteTask, taskSchema } from "@headrace/core/runner";
import { isSummarised, type TaskRequest } from "../protocol.js";

/** Tasks are stopped by ending the process. */
const NEVER = new AbortController().signal;

/** Checks that this machine has these modules. */
export function modules({ urls }: { readonly urls: readonly string[] }): void {
  const missing = urls.filter((url) => url.startsWith("file:")).find((url) => !existsSync(fileURLToPath(url)));
  if (missing === undefined) return;
  throw new HeadraceError(
    "PLUGIN_FAILED",
    `this module is missing on the executor ${hostname()}. Install the project at the same path on every executor.`,
    { place: { file: fileURLToPath(missing) } },
  );
}

/** Checks that this machine has a task's code, and reaches its input and output. */
export async function check(request: TaskRequest): Promise<void> {
  const task = taskOf(request);
  const transforms = task.steps.filter((step) => step.kind === "transform");
  const urls = [...task.plugins, ...transforms].map(({ module }) => module);
  modules({ urls: task.setup === undefined ? urls : [...urls, task.setup] });
  await checkRemoteTask(task, NEVER).catch(onThisExecutor);
}

/** A task's events, for the runner. Those of a count or a write are added up into one. */
export async function* events(request: TaskRequest): AsyncGenerator<Uint8Array> {
  if (isSummarised(request.shared)) yield serialize(await summary(run(request)));
  else for await (const event of run(request)) yield serialize(event);
}

/** A task's rows, for PySpark: an Arrow stream for each batch. */
export async function* arrow(request: TaskRequest): AsyncGenerator<Uint8Array> {
  const { arrowTables, tableToStream } = await import("@headrace/core/arrow");
  const schema = taskSchema(request.shared);
  const table = arrowTables(schema);
  const problems = new ReportBuilder();
  for await (const { rows, report } of run(request)) {
    if (report) problems.merge(report);
    if (rows?.numRows) yield tableToStream(table([{ schema, ...rows }]));
  }
  const report = problems.flush();
  if (report) logReport(report);
}

export function logReport(report: Report): void {
  for (const line of describeReport(report)) console.error(`headrace: warning: ${line}`);
}

async function summary(all: AsyncIterable<TaskEvent>): Promise<TaskEvent> {
  const problems = new ReportBuilder();
  let [numRows, rowCount, bytesRead] = [0, 0, 0];
  let written: TaskEvent["written"];
  for await (const event of all) {
    numRows += event.rows?.numRows ?? 0;
    rowCount += event.rowCount ?? 0;
    bytesRead += event.bytesRead;
    written ??= event.written;
    if (event.report) problems.merge(event.report);
  }
  return { rows: { numRows, columns: [] }, rowCount, bytesRead, written, report: problems.flush() };
}

async function* run(request: TaskRequest): AsyncGenerator<TaskEvent> {
  try {
    yield* runRemoteTask(taskOf(request), NEVER);
  } catch (error) {
    onThisExecutor(error);
  }
}

function taskOf({ shared, partition, index }: TaskRequest): Task {
  return { ...shared, partition, index };
}

/** The driver has seen the input, so a store's error here is likely to be about this machine. */
function onThisExecutor(error: unknown): never {
  if (error instanceof HeadraceError && ["PATH_NOT_FOUND", "ACCESS_DENIED", "IO_FAILED"].includes(error.code))
    error.message += `\nThis was on the executor ${hostname()}. Every executor must reach the input and output, by the same paths.`;
  throw error;
}
