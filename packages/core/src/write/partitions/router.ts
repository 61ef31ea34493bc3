import type { Batch } from "../../columns/batch.js";
import { columnAt } from "../../columns/project.js";
import { textReader } from "../../columns/text.js";
import { hiveDirectory } from "../../files/hive.js";

/** How many folders may be open at once. */
const MAX_FOLDERS = 200;
/** The rows of all other folders are shared out among this many buckets. */
const BUCKET_COUNT = 32;

/** Where rows go: the path of their folder, or the number of a bucket that is written later. */
export type Destination = string | number;

export interface Routed {
  readonly rows: ReadonlyMap<Destination, readonly number[]>;
  /** Folders that will get no more rows. */
  readonly ended: readonly string[];
}

interface Route {
  destination: Destination;
  /** The last batch that had a row for it. */
  batch: number;
}

/**
 * Finds the destination of each row. A folder that has had no rows lately makes way for a new one, which suits sorted
 * rows. If none has, or if it gets rows again after all, a bucket takes them.
 */
export class Router {
  readonly #partitionBy: readonly string[];
  /** By the values of the partition columns. */
  readonly #routes = new Map<string | null, Route>();
  /** The routes to folders, the least recently used first. */
  readonly #open = new Set<Route>();
  #batch = 0;
  #diverted = 0;

  constructor(partitionBy: readonly string[]) {
    this.#partitionBy = partitionBy;
  }

  /** Those that may still get rows. */
  get folders(): string[] {
    return Array.from(this.#open, ({ destination }) => destination as string);
  }

  route(batch: Batch): Routed {
    const readers = this.#partitionBy
      .map((name) => columnAt(batch, [name]))
      .map(({ type, column }) => textReader(type, column));
    const keyOf = readers.length === 1 ? readers[0] : (row: number) => JSON.stringify(readers.map((read) => read(row)));
    const folderOf = (row: number): string =>
      this.#partitionBy.map((name, index) => `${hiveDirectory(name, readers[index](row))}/`).join("");
    const rows = new Map<Destination, number[]>();
    const ended: string[] = [];
    this.#batch++;
    for (let row = 0; row < batch.numRows; row++) {
      const key = keyOf(row);
      const route = this.#routes.get(key) ?? this.#addRoute(key, folderOf(row), ended);
      this.#noteUse(route);
      if (!rows.has(route.destination)) rows.set(route.destination, []);
      rows.get(route.destination)!.push(row);
    }
    return { rows, ended };
  }

  #noteUse(route: Route): void {
    if (route.batch === this.#batch) return;
    route.batch = this.#batch;
    if (this.#open.delete(route)) this.#open.add(route);
  }

  #addRoute(key: string | null, folder: string, ended: string[]): Route {
    const [stalest] = this.#open;
    if (this.#open.size === MAX_FOLDERS && stalest.batch < this.#batch - 1) {
      ended.push(stalest.destination as string);
      this.#divert(stalest);
    }
    const route = { destination: folder, batch: this.#batch };
    this.#open.add(route);
    if (this.#open.size > MAX_FOLDERS) this.#divert(route);
    // A text that was cut from a larger one would keep that alive.
    this.#routes.set(structuredClone(key), route);
    return route;
  }

  #divert(route: Route): void {
    this.#open.delete(route);
    route.destination = this.#diverted++ % BUCKET_COUNT;
  }
}
