import { peek } from "../support/async.js";
import { HeadraceError } from "../support/errors.js";
import { HEAD_BYTES, type FileInput } from "./input.js";

/** A whole file that is open, and whose first bytes have been looked at. */
export interface Opened {
  /** Enough to tell a codec by. */
  readonly head: Uint8Array;
  /** From the start. Whoever opened it must `return` it. */
  readonly bytes: AsyncIterableIterator<Uint8Array>;
  /** The same bytes, for a format. */
  asInput(file: string, modified: number | undefined): FileInput;
}

/** With `plain`, the file can be read again. */
export async function openBytes(stream: AsyncIterable<Uint8Array>, plain?: FileInput): Promise<Opened> {
  const [chunks, bytes] = await peek(stream, (seen) => totalLength(seen) >= HEAD_BYTES);
  const head = Buffer.concat(chunks, Math.min(HEAD_BYTES, totalLength(chunks)));
  return {
    head,
    bytes,
    asInput: (file, modified) => ({
      file,
      size: plain?.size,
      modified,
      start: 0,
      end: Infinity,
      context: plain?.context,
      head: async () => head,
      read: readOnce(file, bytes, plain),
      readRange: plain?.readRange,
    }),
  };
}

/** The `read` of an input whose bytes are open already. */
export function readOnce(file: string, bytes: AsyncIterable<Uint8Array>, plain?: FileInput): FileInput["read"] {
  let used = false;
  return (from = 0) => {
    const fresh = !used && from === 0;
    used = true;
    if (fresh) return bytes;
    if (plain) return plain.read(from);
    throw new HeadraceError("PLUGIN_FAILED", "a stream or a compressed file can be read only once, from its start.", {
      place: { file },
    });
  };
}

function totalLength(chunks: readonly Uint8Array[]): number {
  return chunks.reduce((sum, { length }) => sum + length, 0);
}
