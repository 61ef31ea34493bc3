import { ByteWindow, HeadraceError, type FileInput, type Host } from "@headrace/core";
import { soundCells } from "./cells.js";
import { detectFraming, isPem, tellsFraming } from "./detect.js";
import { LEARNED_BYTES } from "./filler.js";
import { Learner } from "./learner.js";
import { PemStream } from "./pem.js";
import type { FramingOptions, Position } from "./plan.js";

/** A split's bytes as BER, from where its records start. */
export interface BerStream {
  readonly window: ByteWindow;
  readonly position: Position;
  /** Set for a stream, whose position may have been learned from too little. */
  readonly learner?: Learner;
  /** Turns an offset in the window into one in the file. */
  readonly fileOffset: (offset: number) => number;
}

export function readsAsPem(head: Uint8Array, { framing, fileHeaderBytes }: FramingOptions): boolean {
  return framing === "pem" || (framing === "auto" && fileHeaderBytes === 0 && isPem(head));
}

/** `isWrapped` says that the rows lie within the top-level values, so a stream need not wait for a whole one. */
export async function openBer(
  input: FileInput,
  options: FramingOptions,
  host: Host,
  isWrapped = false,
): Promise<BerStream> {
  if (input.context)
    return {
      window: new ByteWindow(input.read(), input.start),
      position: input.context as Position,
      fileOffset: (offset) => offset,
    };
  const cells = input.records && soundCells(input.records, options.recordHeaderBytes);
  const isEnough = (head: Uint8Array): boolean => isPem(head) || tellsFraming(head, options, isWrapped);
  const pem =
    !cells && readsAsPem(await input.head(isEnough), options) ? new PemStream(input, options, host) : undefined;
  const asBer: FramingOptions = pem || cells ? { ...options, framing: "concatenated" } : options;
  const learner = input.stream && new Learner(input.file, asBer);
  const chunks = cells ?? pem ?? input.read();
  const window = new ByteWindow(learner?.watch(chunks) ?? chunks);
  try {
    const headBytes = options.fileHeaderBytes + LEARNED_BYTES;
    do await (input.stream ? window.fillOrPause(headBytes) : window.fill(headBytes));
    while (window.length < headBytes && !window.atEnd && !tellsFraming(window.bytes, options, isWrapped));
    if (input.stream?.isCut) throw noRecordYet(input);
    const { start, position } = detectFraming(input.file, window.bytes.subarray(0, headBytes), asBer);
    if (window.length > 0 && !(await window.skip(start)))
      throw new HeadraceError("CORRUPT_FILE", "the file ends within its header.", { place: { file: input.file } });
    return { window, position, learner, fileOffset: (offset) => pem?.fileOffset(offset) ?? offset };
  } catch (error) {
    await window.close();
    throw error;
  }
}

/** `load` answers this by trying again with more of the stream. */
export function noRecordYet({ file }: FileInput): HeadraceError {
  return new HeadraceError("CORRUPT_FILE", "the stream's sample holds no whole BER record.", { place: { file } });
}
