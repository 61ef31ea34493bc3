import { randomUUID } from "node:crypto";
import type { Batch } from "../columns/batch.js";
import { columnAt, project } from "../columns/project.js";
import { takeRows } from "../columns/take.js";
import { textReader } from "../columns/text.js";
import { hiveDirectory } from "../files/hive.js";
import { baseName, withoutExtension } from "../files/names.js";
import type { StagedFile } from "../plugin/commit.js";
import type { PluginHost } from "../plugin/host.js";
import { handled, Wakeup, type AnyIterable } from "../support/async.js";
import { encodeFile } from "./encode.js";
import type { FilesSink, Written } from "./sink.js";
import { requireStaging, writableStore } from "./store.js";

/** With more partitions than this in one task, the least recently used file is closed, and another begun if needed. */
const MAX_OPEN_FILES = 200;

/** Writes a task's rows into a directory of this attempt's own, so that a second attempt does no harm. */
export async function writePartFiles(
  batches: AsyncIterable<Batch>,
  sink: FilesSink,
  task: number,
  host: PluginHost,
): Promise<Written> {
  const store = await writableStore(sink.staging, host);
  const directory = `attempt-${randomUUID()}`;
  const files: string[] = [];
  const open = new Map<string, PartFile>();
  try {
    for await (const batch of batches) {
      for (const [folder, rows] of byPartition(batch, sink)) {
        let file = open.get(folder);
        if (!file) {
          await requireStaging(store, sink.staging);
          const name = folder + partName(sink, task, files.length);
          files.push(name);
          file = new PartFile((body) =>
            store.write(`${sink.staging}/${directory}/${name}`, encodePart(sink, name, body, host)),
          );
        }
        open.delete(folder);
        open.set(folder, file);
        await file.add(rows);
        if (open.size <= MAX_OPEN_FILES) continue;
        const [[oldest, stale]] = open;
        await stale.end();
        open.delete(oldest);
      }
    }
    await Promise.all(Array.from(open.values(), (file) => file.end()));
    return { task, directory, files };
  } finally {
    await Promise.allSettled(Array.from(open.values(), (file) => file.abandon()));
  }
}

/** No rows still give one file, which for some formats records the schema. */
export async function writeEmptyPart(sink: FilesSink, host: PluginHost): Promise<Written> {
  const name = partName(sink, 0, 0);
  await (
    await writableStore(sink.staging, host)
  ).write(`${sink.staging}/empty/${name}`, encodePart(sink, name, [], host));
  return { task: 0, directory: "empty", files: [name] };
}

/** The files to commit. Of several attempts at one task, only the first counts. */
export function stagedFiles(attempts: readonly Written[], staging: string): StagedFile[] {
  const chosen = new Map<number, Written>();
  for (const attempt of attempts) if (!chosen.has(attempt.task)) chosen.set(attempt.task, attempt);
  return [...chosen.values()].flatMap(({ directory, files }) =>
    files.map((name) => ({ path: `${staging}/${directory}/${name}`, name })),
  );
}

function encodePart(
  sink: FilesSink,
  name: string,
  body: AnyIterable<Batch>,
  host: PluginHost,
): AsyncIterable<Uint8Array> {
  return encodeFile({ ...sink, fileName: withoutExtension(baseName(name)) }, body, host);
}

function partName({ jobId, extension }: FilesSink, task: number, count: number): string {
  return `part-${String(task).padStart(5, "0")}-${jobId}-c${String(count).padStart(3, "0")}${extension}`;
}

function* byPartition(batch: Batch, { partitionBy, schema }: FilesSink): Generator<[string, Batch]> {
  if (batch.numRows === 0) return;
  const data = project(batch, schema);
  if (partitionBy.length === 0) return yield ["", data];
  const readers = partitionBy
    .map((name) => columnAt(batch, [name]))
    .map(({ type, column }) => textReader(type, column));
  const groups = new Map<string, number[]>();
  for (let row = 0; row < batch.numRows; row++) {
    const key = JSON.stringify(readers.map((read) => read(row)));
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(row);
  }
  for (const rows of groups.values()) {
    yield [
      partitionBy.map((name, index) => `${hiveDirectory(name, readers[index](rows[0]))}/`).join(""),
      takeRows(data, Int32Array.from(rows)),
    ];
  }
}

/** Hands batches, one at a time, to a write that pulls them. */
class PartFile {
  readonly #writing: Promise<void>;
  readonly #offered = new Wakeup();
  readonly #taken = new Wakeup();
  #next: Batch | "end" | "abandon" | undefined;
  #settled = false;

  constructor(write: (body: AsyncIterable<Batch>) => Promise<void>) {
    this.#writing = handled(
      write(this.#body()).finally(() => {
        this.#settled = true;
        this.#taken.notify();
      }),
    );
  }

  async add(batch: Batch): Promise<void> {
    this.#offer(batch);
    while (this.#next === batch && !this.#settled) await this.#taken.wait();
    if (this.#settled) await this.#writing;
  }

  end(): Promise<void> {
    this.#offer("end");
    return this.#writing;
  }

  abandon(): Promise<void> {
    this.#offer("abandon");
    return this.#writing;
  }

  #offer(next: Batch | "end" | "abandon"): void {
    this.#next = next;
    this.#offered.notify();
  }

  async *#body(): AsyncGenerator<Batch> {
    for (;;) {
      while (this.#next === undefined) await this.#offered.wait();
      const next = this.#next;
      if (next === "end") return;
      if (next === "abandon") throw new Error("the task failed");
      this.#next = undefined;
      this.#taken.notify();
      yield next;
    }
  }
}
