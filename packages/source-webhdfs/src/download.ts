import { setMaxListeners } from "node:events";
import type { Address } from "./address.js";
import type { Client } from "./client.js";
import { Failure } from "./failure.js";
import { statusOf, type RemoteStatus } from "./metadata.js";

const DEFAULT_CONNECTIONS = 4;
const MAX_CONNECTIONS = 64;
const LEAST_RANGE = 64 << 10;
/** Ranges start small, for a reader that stops early, and grow, since each costs a redirect and a connection. */
const FIRST_RANGE = 1 << 20;
/** What all the ranges under way may hold. */
const WINDOW_BYTES = 64 << 20;

/** The bytes of a file from `start` to `end`, in order, fetched as several ranges at once. */
export async function* download(
  client: Client,
  address: Address,
  status: RemoteStatus,
  start: number,
  end: number,
): AsyncGenerator<Uint8Array> {
  const connections = Math.min(MAX_CONNECTIONS, client.options.partitions ?? DEFAULT_CONNECTIONS);
  const most = Math.max(LEAST_RANGE, Math.min(WINDOW_BYTES / connections, Math.ceil((end - start) / connections)));
  const stop = new AbortController();
  const abort = (): void => stop.abort(client.signal.reason);
  setMaxListeners(0, stop.signal, client.signal);
  client.signal.addEventListener("abort", abort);
  const ranges: Range[] = [];
  let count = 0;
  try {
    for (let next = start; next < end || ranges.length > 0; ranges.shift()) {
      while (next < end && ranges.length < connections) {
        const size = Math.floor(Math.min(most, FIRST_RANGE * 4 ** Math.floor(count++ / connections)));
        ranges.push(new Range(client, address, status, next, (next = Math.min(end, next + size)), stop.signal));
      }
      yield* ranges[0].chunks();
    }
    // Nothing pins a file's version, so any range could have come from a newer one.
    await checkUnchanged(client, address, status);
  } finally {
    client.signal.removeEventListener("abort", abort);
    stop.abort();
    await Promise.all(ranges.map(({ settled }) => settled));
  }
}

/** One range, which is fetched whether or not anybody is reading it yet. */
class Range {
  readonly settled: Promise<void>;
  readonly #arrived: Uint8Array[] = [];
  #outcome: { readonly error?: unknown } | undefined;
  #wake: (() => void) | undefined;

  constructor(client: Client, address: Address, status: RemoteStatus, start: number, end: number, signal: AbortSignal) {
    let [at, attempts] = [start, 0];
    const fetching = client.attempt(
      address,
      "OPEN",
      async (server, progressed) => {
        if (attempts++ > 0) await checkUnchanged(client, address, status);
        if (at === end) return;
        const response = await client.send(
          address,
          server,
          { method: "GET", op: "OPEN", query: { offset: at, length: end - at } },
          undefined,
          signal,
        );
        for await (const chunk of client.http.chunks(response)) {
          if ((at += chunk.length) > end) throw new Failure("the server sent more than the range that was asked for");
          this.#arrived.push(chunk);
          this.#wake?.();
          progressed();
        }
        // A body with neither a length nor chunks ends cleanly when its connection drops.
        if (at < end) throw new Failure(`the answer ended ${end - at} bytes early`, "retry");
      },
      signal,
    );
    this.settled = fetching.then(
      () => this.#settle({}),
      (error) => this.#settle({ error }),
    );
  }

  async *chunks(): AsyncGenerator<Uint8Array> {
    for (;;) {
      if (this.#arrived.length > 0) yield* this.#arrived.splice(0);
      else if (!this.#outcome) await new Promise<void>((wake) => (this.#wake = wake));
      else if ("error" in this.#outcome) throw this.#outcome.error;
      else return;
    }
  }

  #settle(outcome: { readonly error?: unknown }): void {
    this.#outcome = outcome;
    this.#wake?.();
  }
}

async function checkUnchanged(client: Client, address: Address, before: RemoteStatus): Promise<void> {
  const now = await statusOf(client, address);
  if (!now || now.fileId !== before.fileId) throw changed(client, address);
  const isSame = now.length === before.length && now.modificationTime === before.modificationTime;
  // HDFS writes a file only at its end. Without an id, a longer file could be another one.
  const hasGrown = now.fileId !== undefined && now.length > before.length;
  if (!isSame && !hasGrown) throw changed(client, address);
}

export function changed(client: Client, address: Address): Error {
  return client.error(address, "OPEN", new Failure("the file has changed since reading began. Load it again"));
}
