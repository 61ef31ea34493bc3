import { Zip, ZipDeflate } from "fflate";
import { giveWay } from "../../support/async.js";
import { MIB } from "../../support/bytes.js";
import { HeadraceError } from "../../support/errors.js";

/** fflate writes sizes in 32 bits. The margin is for headers, and for data that deflating makes larger. */
const MAX_BYTES = 4095 * MIB;
/** fflate works on this thread, which should not be held for long. */
const PIECE_BYTES = MIB;

/** An archive of one file. */
export async function* zip(bytes: AsyncIterable<Uint8Array>, name = "data"): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  let packedBytes = 0;
  const archive = new Zip((error, chunk) => {
    if (error) throw error;
    packedBytes += chunk.length;
    ready.push(chunk);
  });
  const entry = new ZipDeflate(name);
  archive.add(entry);
  let plainBytes = 0;
  for await (const chunk of bytes) {
    plainBytes += chunk.length;
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
      entry.push(chunk.subarray(at, at + PIECE_BYTES));
      if (Math.max(plainBytes, packedBytes) > MAX_BYTES) throw tooLarge();
      yield* ready.splice(0);
      await giveWay();
    }
  }
  entry.push(new Uint8Array(0), true);
  archive.end();
  yield* ready;
}

function tooLarge(): HeadraceError {
  return new HeadraceError(
    "LIMIT_EXCEEDED",
    "A file that is written as zip must be smaller than 4 GiB before it is compressed. Use gzip.",
  );
}
