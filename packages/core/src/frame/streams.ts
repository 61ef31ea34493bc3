// Streams between `load` and their action.
import { MAX_SAMPLE_BYTES, type GivenStream } from "../files/given/stream.js";
import { ReportBuilder } from "../plugin/report.js";
import type { Engine } from "../run/engine.js";
import type { Schema } from "../schema/types.js";
import { MIB } from "../support/bytes.js";
import { hasCode, HeadraceError } from "../support/errors.js";

const dropped = new FinalizationRegistry<() => void>((forget) => forget());

/** Lets the context's `close` release a stream that no action has read, without keeping one that was dropped. */
export function closeWithContext({ actions }: Engine, stream: GivenStream): void {
  const key = new AbortController().signal;
  const weak = new WeakRef(stream);
  const forget = (): void => void actions.delete(key);
  actions.set(key, { problems: new ReportBuilder(), abort: () => weak.deref()?.release() });
  stream.released.addEventListener("abort", forget);
  dropped.register(stream, forget);
}

/** The streams that inference waits for. They are held here, so that `close` still finds them. */
const awaited = new Set<readonly GivenStream[]>();

/**
 * Runs inference, and again with larger samples for as long as it fails, or finds no column, at the end of one. So a
 * format of any make gets as much as it needs, wherever a stream happened to pause.
 */
export async function onSamples<T>(
  streams: readonly GivenStream[],
  infer: () => Promise<T>,
  schemaOf?: (result: T) => Schema,
): Promise<T> {
  const extend = (): boolean => streams.filter((stream) => stream.extendSample()).length > 0;
  awaited.add(streams);
  try {
    for (;;) {
      for (const stream of streams) stream.startSampling();
      try {
        const result = await infer();
        if (schemaOf?.(result).fields.length !== 0 || !extend()) return result;
      } catch (error) {
        if (!hasCode(error, "CORRUPT_FILE") && !hasCode(error, "PLUGIN_FAILED")) throw error;
        if (extend()) continue;
        const full = streams.find(({ isOutgrown }) => isOutgrown);
        throw full ? sampleTooLarge(full.path, error) : error;
      }
    }
  } finally {
    awaited.delete(streams);
  }
}

function sampleTooLarge(file: string, cause: unknown): HeadraceError {
  const message =
    `no schema can be found in the first ${MAX_SAMPLE_BYTES / MIB} MiB of this stream, and no more is held. ` +
    "Check the format, then give a schema or load a file.";
  return new HeadraceError("LIMIT_EXCEEDED", message, { cause, place: { file } });
}
