import type { Batch } from "../columns/batch.js";
import { baseName, withoutExtension } from "../files/names.js";
import type { PluginHost } from "../plugin/host.js";
import { encodeFile } from "./encode.js";
import { PartFile } from "./part-file.js";
import type { FilesSink, Written } from "./sink.js";
import { requireStaging, type WritableStore } from "./store.js";

/** A file is ended while the next is written, since ending one mostly waits for the store. */
const MAX_ENDING = 8;

type Attempt = Omit<Written, "files">;

/** The part files of one attempt at a task. Each folder, which is empty or ends in a slash, has one open at most. */
export class TaskFiles {
  /** The folder of the one file whose encoder may be holding rows back. */
  latest: string | undefined;
  readonly #store: WritableStore;
  readonly #sink: FilesSink;
  readonly #attempt: Attempt;
  readonly #host: PluginHost;
  readonly #names: string[] = [];
  readonly #open = new Map<string, PartFile>();
  readonly #ending: Promise<void>[] = [];

  constructor(store: WritableStore, sink: FilesSink, attempt: Attempt, host: PluginHost) {
    this.#store = store;
    this.#sink = sink;
    this.#attempt = attempt;
    this.#host = host;
  }

  async open(folder: string): Promise<PartFile> {
    const { staging } = this.#sink;
    await requireStaging(this.#store, staging);
    const name = folder + partName(this.#sink, this.#attempt.task, this.#names.length);
    const encoding = { ...this.#sink, fileName: withoutExtension(baseName(name)) };
    const file = new PartFile(
      (body) => encodeFile(encoding, body, this.#host, this.#store),
      (bytes) => this.#store.write(`${staging}/${this.#attempt.directory}/${name}`, bytes),
    );
    this.#names.push(name);
    this.#open.set(folder, file);
    return file;
  }

  async add(folder: string, rows: Batch): Promise<void> {
    const file = this.#open.get(folder) ?? (await this.open(folder));
    if (folder !== this.latest) await this.#flush();
    this.latest = folder;
    await file.add(rows);
    if (file.length >= (this.#sink.fileBytes ?? Infinity)) await this.end(folder);
  }

  /** Ends the folder's file, if it has one open. */
  async end(folder: string): Promise<void> {
    const file = this.#open.get(folder);
    if (!file) return;
    if (folder === this.latest) await this.#flush();
    this.#open.delete(folder);
    this.#ending.push(file.end());
    if (this.#ending.length > MAX_ENDING) await this.#ending.shift();
  }

  async finish(): Promise<Written> {
    for (const folder of this.#open.keys()) await this.end(folder);
    await Promise.all(this.#ending);
    return { ...this.#attempt, files: this.#names };
  }

  /** Resolves when nothing is being written any more. */
  async abandon(): Promise<void> {
    await Promise.allSettled([...this.#ending, ...Array.from(this.#open.values(), (file) => file.abandon())]);
  }

  async #flush(): Promise<void> {
    if (this.latest !== undefined) await this.#open.get(this.latest)!.add("flush");
    this.latest = undefined;
  }
}

function partName({ jobId, extension }: FilesSink, task: number, count: number): string {
  return `part-${String(task).padStart(5, "0")}-${jobId}-c${String(count).padStart(3, "0")}${extension}`;
}
