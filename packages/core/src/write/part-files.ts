import { randomUUID } from "node:crypto";
import type { Batch } from "../columns/batch.js";
import { project } from "../columns/project.js";
import type { StagedFile } from "../plugin/commit.js";
import type { PluginHost } from "../plugin/host.js";
import { writePartitions } from "./partitions/write.js";
import type { FilesSink, Written } from "./sink.js";
import { writableStore } from "./store.js";
import { TaskFiles } from "./task-files.js";

/** Writes a task's rows into a directory of this attempt's own, so that a second attempt does no harm. */
export async function writePartFiles(
  batches: AsyncIterable<Batch>,
  sink: FilesSink,
  task: number,
  host: PluginHost,
): Promise<Written> {
  const attempt = { task, directory: `attempt-${randomUUID()}` };
  const files = new TaskFiles(await writableStore(sink.staging, host), sink, attempt, host);
  try {
    if (sink.partitionBy.length > 0) await writePartitions(batches, sink, files, host.signal);
    else for await (const batch of batches) if (batch.numRows > 0) await files.add("", project(batch, sink.schema));
    return await files.finish();
  } finally {
    await files.abandon();
  }
}

/** No rows still give one file, which for some formats records the schema. */
export async function writeEmptyPart(sink: FilesSink, host: PluginHost): Promise<Written> {
  const files = new TaskFiles(await writableStore(sink.staging, host), sink, { task: 0, directory: "empty" }, host);
  await files.open("");
  return files.finish();
}

/** The files to commit. Of several attempts at one task, only the first counts. */
export function stagedFiles(attempts: readonly Written[], staging: string): StagedFile[] {
  const chosen = new Map<number, Written>();
  for (const attempt of attempts) if (!chosen.has(attempt.task)) chosen.set(attempt.task, attempt);
  return [...chosen.values()].flatMap(({ directory, files }) =>
    files.map((name) => ({ path: `${staging}/${directory}/${name}`, name })),
  );
}
