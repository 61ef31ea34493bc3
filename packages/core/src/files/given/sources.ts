// The three kinds of stream as one. Each can be let go while a read waits, which their own iterators cannot.
import type { Readable } from "node:stream";
import { handled, Wakeup } from "../../support/async.js";
import { HeadraceError } from "../../support/errors.js";

export interface ChunkSource {
  /** Whether its chunks may be text, as they may for `pipe`. An iterable's texts could as well be lines or rows. */
  readonly mayGiveText: boolean;
  next(): Promise<{ readonly done?: boolean; readonly value?: unknown }>;
  release(): void;
}

/** The streams and iterators that some `load` has taken. */
const taken = new WeakSet<object>();

export function isWebStream(value: object): value is ReadableStream {
  return typeof (value as ReadableStream).getReader === "function";
}

/** From here on, an error of the stream waits for its reader, and is not an uncaught one. */
export function openSource(file: string, stream: AsyncIterable<unknown> | ReadableStream): ChunkSource {
  if (isWebStream(stream)) return webSource(file, stream);
  return isNodeStream(stream) ? nodeSource(file, stream) : iteratorSource(file, stream[Symbol.asyncIterator]());
}

function isNodeStream(value: object): value is Readable {
  return ["read", "on", "off", "destroy"].every((method) => typeof Reflect.get(value, method) === "function");
}

function nodeSource(file: string, stream: Readable): ChunkSource {
  take(file, stream, stream.readableEnded);
  const wakeup = new Wakeup();
  const wake = (): void => wakeup.notify();
  let outcome: { readonly error?: Error | null } | undefined;
  process.getBuiltinModule("node:stream").finished(stream, { writable: false }, (error) => {
    outcome = { error };
    wake();
  });
  stream.on("readable", wake);
  return {
    mayGiveText: true,
    async next() {
      for (;;) {
        const value: unknown = stream.destroyed ? null : stream.read();
        if (typeof value === "string") return { value: asRead(value, stream.readableEncoding) };
        if (value !== null) return { value };
        if (outcome?.error) throw outcome.error;
        if (outcome) return { done: true };
        await wakeup.wait();
      }
    },
    release() {
      stream.off("readable", wake);
      // To destroy a request would close its connection before the server has answered.
      if (isHttpRequest(stream)) stream.resume();
      else if (!outcome) stream.destroy();
    },
  };
}

/** Undoes `setEncoding`, where that keeps every byte. */
function asRead(text: string, encoding: BufferEncoding | null): string | Uint8Array {
  return encoding === "latin1" || encoding === "hex" || encoding === "base64" ? Buffer.from(text, encoding) : text;
}

function isHttpRequest(stream: Readable): boolean {
  return "httpVersion" in stream && "method" in stream && typeof stream.method === "string";
}

function webSource(file: string, stream: ReadableStream): ChunkSource {
  const { Readable } = process.getBuiltinModule("node:stream");
  take(file, stream, stream.locked || Readable.isDisturbed(stream as never));
  const reader = stream.getReader();
  return { mayGiveText: true, next: () => reader.read(), release: () => void handled(reader.cancel()) };
}

function iteratorSource(file: string, iterator: AsyncIterator<unknown>): ChunkSource {
  take(file, iterator, false);
  const finish = async (): Promise<unknown> => iterator.return?.();
  // A generator that waits hears of this only when it next yields, so nobody waits for it.
  return { mayGiveText: false, next: async () => iterator.next(), release: () => void handled(finish()) };
}

function take(file: string, stream: object, isUsed: boolean): void {
  if (isUsed || taken.has(stream)) {
    const message = "this stream has been read already, or is locked to another reader. Give load a new one.";
    throw new HeadraceError("INVALID_ARGUMENT", message, { place: { file } });
  }
  taken.add(stream);
}
