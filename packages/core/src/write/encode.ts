import type { Batch } from "../columns/batch.js";
import { bytesOf, maxUncutRows } from "../columns/size.js";
import { inPieces } from "../columns/take.js";
import { LocalStore } from "../files/local/store.js";
import type { PluginHost } from "../plugin/host.js";
import type { Store } from "../plugin/store.js";
import type { Encoder } from "../plugin/writer.js";
import { peek, type AnyIterable } from "../support/async.js";
import { explained } from "../support/errors.js";
import { isBytes } from "../support/realm.js";
import { free, own } from "../threads/free.js";
import type { Encoding, SinkOutput } from "./sink.js";

/** What a file is made of: rows, their bytes or parts if they were encoded elsewhere, or a call to free memory. */
export type Content = Batch | Uint8Array | { readonly part: object } | "flush";

export async function createEncoder({ provider, schema, options }: Encoding, host: PluginHost): Promise<Encoder> {
  return (await host.registeredProvider(provider)).writer!.createEncoder(schema, options, host);
}

/** The bytes of one file. `store` is the one that writes them, if nothing else sees them. */
export function encodeFile(
  encoding: Encoding,
  body: AnyIterable<Content>,
  host: PluginHost,
  store?: Store,
): AsyncIterable<Uint8Array> {
  // Codecs and other stores may still hold a chunk when they ask for the next.
  const isDoneWithChunks = store?.constructor === LocalStore && encoding.codec === undefined;
  const bytes = withEncoder(encoding, host, async function* (encoder) {
    if (encoder.start) yield encoder.start();
    for await (const chunk of encodeContents(encoder, encoding, body)) {
      yield chunk;
      if (isDoneWithChunks && encoder.borrowsBatches) free(own(chunk));
    }
    if (encoder.finish) yield* encoder.finish();
  });
  return compress(bytes, encoding, host);
}

/** The bytes of some batches, with nothing before or after them. */
export function encodeBatches(
  encoding: Encoding,
  batches: AsyncIterable<Batch>,
  host: PluginHost,
): AsyncIterable<Uint8Array> {
  return withEncoder(encoding, host, (encoder) => encodeContents(encoder, encoding, batches));
}

/** The parts that a task's batches give, for `encodeFile` to join, or the batches themselves if they are too little. */
export function encodeParts(
  encoding: Encoding,
  batches: AsyncIterable<Batch>,
  host: PluginHost,
): AsyncIterable<SinkOutput> {
  return withEncoder<SinkOutput>(encoding, host, async function* (encoder) {
    const { leastBytes = 0 } = encoder.parts!;
    let bytes = 0;
    const [first, all] = await peek(batches, (seen) => (bytes += sizeOf(seen.at(-1))) >= leastBytes);
    try {
      if (bytes < leastBytes) yield { batches: first };
      else for await (const part of encoder.parts!.make(eachInPieces(encoder, encoding, all))) yield { part };
    } finally {
      await all.return!();
    }
  });
}

/** A row takes a byte at least, so that rows without any buffer count too. */
function sizeOf(batch: Batch | undefined): number {
  return batch ? batch.numRows + bytesOf(batch.columns) : 0;
}

async function* withEncoder<T>(
  encoding: Encoding,
  host: PluginHost,
  work: (encoder: Encoder) => AsyncIterable<T>,
): AsyncGenerator<T> {
  const encoder = await createEncoder(encoding, host);
  try {
    yield* work(encoder);
  } catch (error) {
    throw explained(error, "PLUGIN_FAILED", `The writer of "${encoding.provider}" failed`);
  } finally {
    await encoder.close?.();
  }
}

async function* encodeContents(
  encoder: Encoder,
  encoding: Encoding,
  body: AnyIterable<Content>,
): AsyncGenerator<Uint8Array> {
  const piecesOf = cutter(encoder, encoding);
  for await (const content of body) {
    if (content === "flush") {
      if (encoder.flush) yield await encoder.flush();
    } else if (isBytes(content)) yield content;
    else if ("part" in content) yield await encoder.parts!.join(content.part);
    else for (const batch of piecesOf(content)) yield await encoder.encode(batch);
  }
}

async function* eachInPieces(
  encoder: Encoder,
  encoding: Encoding,
  batches: AsyncIterable<Batch>,
): AsyncGenerator<Batch> {
  const piecesOf = cutter(encoder, encoding);
  for await (const batch of batches) if (batch.numRows > 0) yield* piecesOf(batch);
}

/** Columns of nulls cost a reader nothing, but most formats must spell each cell out. So a wide batch may be cut. */
function cutter({ borrowsBatches }: Encoder, { schema }: Encoding): (batch: Batch) => Iterable<Batch> {
  const maxRows = maxUncutRows(schema);
  return function* (batch) {
    yield* inPieces(batch, maxRows);
    if (borrowsBatches) free(batch.columns);
  };
}

async function* compress(
  bytes: AsyncIterable<Uint8Array>,
  { codec, fileName, isLive = false }: Encoding,
  host: PluginHost,
): AsyncGenerator<Uint8Array> {
  if (codec === undefined) return yield* bytes;
  yield* (await host.codecs()).find(({ name }) => name === codec)!.pack!(withFlushes(bytes, isLive), fileName);
}

/** To a codec, an empty chunk means that it should flush. */
async function* withFlushes(bytes: AsyncIterable<Uint8Array>, isLive: boolean): AsyncGenerator<Uint8Array> {
  for await (const chunk of bytes) {
    if (chunk.length === 0) continue;
    yield chunk;
    if (isLive) yield new Uint8Array(0);
  }
}
