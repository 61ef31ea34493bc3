import type { Host } from "../plugin/contracts.js";
import { asBuffer } from "../support/bytes.js";

/** Text may hold a zero byte or two. More are what a crash, or a writer whose file was truncated, leaves of records. */
const RUN = Buffer.alloc(4);

/** Reports each run of zeros in some text that starts at `offset`. The records around a run become one. */
export function reportZeros(text: Uint8Array, offset: number, file: string, host: Host): void {
  const bytes = asBuffer(text);
  // One byte is found several times as fast as a run.
  const first = bytes.indexOf(0);
  let start = first < 0 ? first : bytes.indexOf(RUN, first);
  while (start >= 0) {
    let end = start;
    while (bytes[end] === 0) end++;
    const place = { file, offset: offset + start };
    const length = end - start;
    host.report("zeroed-bytes", () => ({
      ...place,
      message: `${length} bytes in a row are zero, so records may be missing there`,
      remedy: "Fetch the file again. If its writer crashed or it was truncated in use, they are gone.",
    }));
    start = bytes.indexOf(RUN, end);
  }
}
