import type { Batch } from "../columns/batch.js";
import { maxUncutRows } from "../columns/size.js";
import { inPieces } from "../columns/take.js";
import type { PluginHost } from "../plugin/host.js";
import type { Encoder } from "../plugin/writer.js";
import type { AnyIterable } from "../support/async.js";
import { explained } from "../support/errors.js";
import { isBytes } from "../support/realm.js";
import type { Encoding } from "./sink.js";

export async function createEncoder({ provider, schema, options }: Encoding, host: PluginHost): Promise<Encoder> {
  return (await host.registeredProvider(provider)).writer!.createEncoder(schema, options, host);
}

/** The bytes of one file. `body` gives its batches, or their bytes if they were encoded elsewhere. */
export function encodeFile(
  encoding: Encoding,
  body: AnyIterable<Batch | Uint8Array>,
  host: PluginHost,
): AsyncIterable<Uint8Array> {
  return compress(encode(encoding, body, host, true), encoding, host);
}

/** The bytes of some batches, with nothing before or after them. */
export async function* encode(
  encoding: Encoding,
  body: AnyIterable<Batch | Uint8Array>,
  host: PluginHost,
  whole = false,
): AsyncGenerator<Uint8Array> {
  const encoder = await createEncoder(encoding, host);
  const maxRows = maxUncutRows(encoding.schema);
  try {
    if (whole && encoder.start) yield encoder.start();
    for await (const item of body) {
      if (isBytes(item)) yield item;
      // Columns of nulls cost a reader nothing, but most formats must spell each cell out.
      else for (const batch of inPieces(item, maxRows)) yield await encoder.encode(batch);
    }
    if (whole && encoder.finish) yield* encoder.finish();
  } catch (error) {
    throw explained(error, "PLUGIN_FAILED", `The writer of "${encoding.provider}" failed`);
  } finally {
    await encoder.close?.();
  }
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
