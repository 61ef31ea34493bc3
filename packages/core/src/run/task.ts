import type { Batch, Column } from "../columns/batch.js";
import { project } from "../columns/project.js";
import { serveInputs, type GivenInput } from "../files/given/serve.js";
import type { Step } from "../plan/plan.js";
import { schemaAfter } from "../plan/steps.js";
import type { DataSourceProvider, Scan } from "../plugin/contracts.js";
import { PluginHost } from "../plugin/host.js";
import type { KeptNames, PluginReference, Registry } from "../plugin/registry.js";
import type { Report } from "../plugin/report.js";
import type { Schema } from "../schema/types.js";
import { explained, throwIfCancelled } from "../support/errors.js";
import type { Sink, SinkOutput } from "../write/sink.js";
import { applySteps } from "./steps.js";

/** All that is needed to read one partition, on any thread or machine. Plain JSON. */
export interface Task {
  readonly plugins: readonly PluginReference[];
  /** The file URL of the context's set-up module. */
  readonly setup?: string;
  readonly provider: string;
  /** Where two of `plugins` have one of these names, it means the one that gives way. */
  readonly keptNames?: KeptNames;
  readonly scan: Scan;
  readonly steps: readonly Step[];
  readonly splitSize: number;
  readonly partition: unknown;
  /** Its place among the action's tasks. */
  readonly index: number;
  readonly sink?: Sink;
  /** @internal Bytes and streams that `load` was given. They are not JSON, so such a task stays in this process. */
  readonly inputs?: readonly GivenInput[];
  /** @internal Set on worker threads, where a batch that is yielded always loses its buffers. */
  readonly ownsBatches?: boolean;
}

/** What a task has to tell since its last event. */
export interface TaskEvent extends SinkOutput {
  /** A batch without its schema, which the receiver knows. */
  readonly rows?: { readonly numRows: number; readonly columns: readonly Column[] };
  readonly rowCount?: number;
  readonly bytesRead: number;
  readonly report?: Report;
}

/** Of the rows that a task's steps give. */
export function taskSchema({ scan, steps }: Pick<Task, "scan" | "steps">): Schema {
  return schemaAfter(scan.columns, steps);
}

/** The one task function, which every runner calls. */
export async function* runTask(
  task: Task,
  provider: DataSourceProvider,
  registry: Registry,
  signal: AbortSignal,
): AsyncGenerator<TaskEvent> {
  const host = new PluginHost({ registry, splitSize: task.splitSize, workers: 0 }, task.scan.options, signal);
  host.keptNames = task.keptNames ?? [];
  serveInputs(host, task.inputs);
  let rowCount = 0;
  const news = (): TaskEvent => {
    const event = { rowCount, bytesRead: host.flushProgress(), report: host.problems.flush() };
    rowCount = 0;
    return event;
  };
  async function* batches(): AsyncGenerator<Batch> {
    for await (const batch of applySteps(readChecked(task, provider, host), task.steps, host)) {
      rowCount += batch.numRows;
      yield batch;
    }
  }
  try {
    if (task.sink) {
      const { runSink } = await import("../write/run-sink.js");
      const sinkHost = host.withOptions(task.sink.options);
      for await (const output of runSink(batches(), task.sink, task.index, sinkHost, task.ownsBatches))
        yield { ...output, ...news() };
    } else for await (const { numRows, columns } of batches()) yield { rows: { numRows, columns }, ...news() };
    yield news();
  } finally {
    await host.close();
  }
}

/** The seam: a provider's batches are checked here, and cut down to the columns that were asked for. */
async function* readChecked(
  { partition, scan }: Task,
  provider: DataSourceProvider,
  host: PluginHost,
): AsyncGenerator<Batch> {
  try {
    for await (const batch of provider.readPartition(partition, scan, host)) {
      throwIfCancelled(host.signal);
      try {
        yield project(batch, scan.columns);
      } catch (error) {
        throw explained(error, "PLUGIN_FAILED", `The provider "${provider.name}" gave a batch that breaks its schema`);
      }
    }
  } catch (error) {
    throw explained(error, "PLUGIN_FAILED", `The provider "${provider.name}" failed`);
  }
}
