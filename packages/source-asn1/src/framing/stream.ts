import { ByteWindow, HeadraceError, type FileInput, type Host } from "@headrace/core";
import { checkValue, MORE } from "../ber.js";
import { USUAL_LENGTH_BYTES } from "../options.js";
import { soundCells } from "./cells.js";
import { detectFraming, isPem, looksLikeTs32297, tellsFraming } from "./detect.js";
import { digitStream, guessDigits, headText, roughlyDecoded, type Digits } from "./digits.js";
import { LEARNED_BYTES } from "./filler.js";
import { Learner } from "./learner.js";
import { PemStream } from "./pem.js";
import type { FramingOptions, Position } from "./plan.js";

/** A split's bytes as BER, from where its records start. */
export interface BerStream {
  readonly window: ByteWindow;
  readonly position: Position;
  /** The options as they apply to these bytes. */
  readonly options: FramingOptions;
  /** Set for a stream, whose position may have been learned from too little. */
  readonly learner?: Learner;
  /** Turns an offset in the window into one in the file. */
  readonly fileOffset: (offset: number) => number;
}

/** The kind of text that a file's BER is written as, if any. */
export function armourOf(head: Uint8Array, options: FramingOptions): "pem" | Digits | undefined {
  const { framing, fileHeaderBytes, recordHeaderBytes } = options;
  if (framing === "pem" || framing === "hex" || framing === "base64") return framing;
  if (framing !== "auto" || fileHeaderBytes > 0) return undefined;
  if (isPem(head)) return "pem";
  const digits = guessDigits(head);
  if (digits !== "base64") return digits;
  // Short records of text can look like base64 by chance.
  const bytes = roughlyDecoded(headText(head).replace(/^#.*/gm, ""), digits);
  const end = checkValue(bytes, recordHeaderBytes);
  return end > 0 || (end === MORE && (bytes[recordHeaderBytes] & 0x20) !== 0) || looksLikeTs32297(bytes)
    ? digits
    : undefined;
}

/** Whether the start of a slow stream is enough to tell its framing. */
export function tellsBer(head: Uint8Array, options: FramingOptions, isWrapped: boolean): boolean {
  return (
    isPem(head) ||
    tellsFraming(head, options, isWrapped) ||
    (head.includes(0x0a) && armourOf(head, options) !== undefined)
  );
}

/** To a reader of BER's own lengths, a length before each record is one more header, and padding is filler. */
function withOwnLengths(options: FramingOptions): FramingOptions {
  const { framing, recordHeaderBytes, lengthBytes = USUAL_LENGTH_BYTES } = options;
  if (framing === "length-prefixed")
    return { ...options, framing: "concatenated", recordHeaderBytes: recordHeaderBytes + lengthBytes };
  if (framing === "single") return { ...options, framing: "concatenated" };
  if (framing === "fixed") return { ...options, framing: "blocks" };
  return framing === "hex" || framing === "base64" ? { ...options, framing: "auto" } : options;
}

/** `isWrapped` says that the rows lie within the top-level values, so a stream need not wait for a whole one. */
export async function openBer(
  input: FileInput,
  options: FramingOptions,
  host: Host,
  isWrapped = false,
): Promise<BerStream> {
  const plain = withOwnLengths(options);
  if (input.context) {
    const window = new ByteWindow(input.read(), input.start);
    return { window, position: input.context as Position, options: plain, fileOffset: (offset) => offset };
  }
  const cells = input.records && soundCells(input.records, options.recordHeaderBytes);
  const armour = cells ? undefined : armourOf(await input.head((head) => tellsBer(head, options, isWrapped)), options);
  const pem = armour === "pem" ? new PemStream(input, options, host) : undefined;
  const digits = armour === "hex" || armour === "base64" ? digitStream(input, armour, options, host) : undefined;
  const asBer: FramingOptions = pem || cells ? { ...plain, framing: "concatenated" } : plain;
  const learner = input.stream && new Learner(input.file, asBer);
  const chunks = cells ?? pem ?? digits ?? input.read();
  const window = new ByteWindow(learner?.watch(chunks) ?? chunks);
  try {
    const headBytes = options.fileHeaderBytes + LEARNED_BYTES;
    do await (input.stream ? window.fillOrPause(headBytes) : window.fill(headBytes));
    while (window.length < headBytes && !window.atEnd && !tellsFraming(window.bytes, plain, isWrapped));
    if (input.stream?.isCut) throw noRecordYet(input);
    const { start, position } = detectFraming(input.file, window.bytes.subarray(0, headBytes), asBer);
    if (window.length > 0 && !(await window.skip(start)))
      throw new HeadraceError("CORRUPT_FILE", "the file ends within its header.", { place: { file: input.file } });
    return { window, position, learner, options: plain, fileOffset: (offset) => pem?.fileOffset(offset) ?? offset };
  } catch (error) {
    await window.close();
    throw error;
  }
}

/** `load` answers this by trying again with more of the stream. */
export function noRecordYet({ file }: FileInput): HeadraceError {
  return new HeadraceError("CORRUPT_FILE", "the stream's sample holds no whole BER record.", { place: { file } });
}
