import type { Host } from "../plugin/contracts.js";
import { startsWith } from "../support/bytes.js";
import { HeadraceError } from "../support/errors.js";
import { BLOCK_BYTES, recordBlock, recordCount, recordTooLong, sampleTooShort, type RecordBlock } from "./blocks.js";
import { foreignEncoding, tellsEncoding, toUtf8, UTF8_BOM } from "./encoding.js";
import type { FileInput } from "./input.js";
import { repairUtf8 } from "./repair.js";
import { ByteWindow } from "./window.js";
import { reportZeros } from "./zeros.js";

const LF = 0x0a;
const CR = 0x0d;

export interface TextOptions {
  readonly encoding?: string;
  readonly maxRecordBytes: number;
}

/** The whole records at the start of some bytes. */
export interface Framed {
  /** The bytes that are done with. The rest are offered again, with more behind them. */
  readonly consumed: number;
  /** Where each record starts and ends. A function is called only if somebody needs to know. */
  readonly bounds: ArrayLike<number> | (() => ArrayLike<number>);
}

/** Finds records in UTF-8 text that starts at `offset`. When `atEnd` is set it must consume all, or throw. */
export type TextFramer = (bytes: Buffer, atEnd: boolean, offset: number) => Framed;

/** Opens a split as UTF-8 without a byte-order mark. Converted files are never split, and count converted bytes. */
export async function openText(
  input: FileInput,
  { encoding }: TextOptions,
  host: Host,
  from = input.start,
): Promise<ByteWindow> {
  // Only a whole file can need converting, so a split need not fetch the head.
  const foreign =
    input.start === 0 && input.end === Infinity
      ? foreignEncoding(await input.head(tellsEncoding), encoding)
      : undefined;
  const window = new ByteWindow(foreign ? toUtf8(input.read(), foreign, input.file, host) : input.read(from), from);
  if (from === 0) {
    await window.fill(1);
    if (window.bytes[0] === UTF8_BOM[0]) await window.fill(UTF8_BOM.length);
    if (startsWith(window.bytes, UTF8_BOM)) window.consume(UTF8_BOM.length);
  }
  return window;
}

/** Cuts a split of text into blocks of valid UTF-8. The split must start and end where records do. */
export async function* textBlocks(
  input: FileInput,
  options: TextOptions,
  host: Host,
  framer: TextFramer,
): AsyncGenerator<RecordBlock> {
  if (input.records) return yield* input.records;
  const window = await openText(input, options, host);
  try {
    yield* cutBlocks(window, input, options, host, (bytes, atEnd, offset) => {
      const owned = input.end - offset;
      return bytes.length >= owned ? framer(bytes.subarray(0, owned), true, offset) : framer(bytes, atEnd, offset);
    });
  } finally {
    await window.close();
  }
}

export async function* cutBlocks(
  window: ByteWindow,
  input: FileInput,
  options: TextOptions,
  host: Host,
  framer: TextFramer,
): AsyncGenerator<RecordBlock> {
  const { file, stream } = input;
  const limit = options.maxRecordBytes;
  let first = input.start === 0;
  let awaitsRecord = stream !== undefined;
  for (let size = 0; window.offset < input.end;) {
    const wanted = Math.max(size, Math.min(BLOCK_BYTES, input.end - window.offset));
    await (stream ? window.fillOrPause(wanted) : window.fill(wanted));
    if (stream?.isCut && awaitsRecord) throw sampleTooShort(file);
    if (window.length === 0 || stream?.isCut) return;
    const { bytes, offset, atEnd } = window;
    const { consumed, bounds } = framer(bytes, atEnd, offset);
    if (consumed === 0) {
      if (bytes.length > limit + 32) throw recordTooLong({ file, offset }, limit);
      if (atEnd)
        throw new HeadraceError("CORRUPT_FILE", "the file ends in the middle of a record.", {
          place: { file, offset },
        });
      size = Math.min(Math.max(2 * bytes.length, 256), limit + 33);
      continue;
    }
    const block = recordBlock(
      bytes.subarray(0, consumed),
      offset,
      typeof bounds === "function" ? bounds : () => bounds,
    );
    awaitsRecord &&= recordCount(block) === 0;
    if (consumed > limit) checkLengths(block, file, limit);
    reportZeros(block.bytes, offset, file, host);
    yield await repairUtf8(first ? withLineNumbers(block, bytes) : block, file, host);
    window.consume(consumed);
    [size, first] = [0, false];
  }
}

function checkLengths(block: RecordBlock, file: string, limit: number): void {
  const bounds = block.bounds();
  for (let record = 0; record < recordCount(block); record++) {
    if (bounds[2 * record + 1] - bounds[2 * record] > limit)
      throw recordTooLong({ file, offset: block.offsetOf(record) }, limit);
  }
}

function withLineNumbers(block: RecordBlock, bytes: Buffer): RecordBlock {
  let lines: number[] | undefined;
  return { ...block, lineOf: (record) => (lines ??= lineNumbers(bytes, block.bounds()))[record] };
}

/** The line on which each record starts. */
function lineNumbers(bytes: Buffer, bounds: ArrayLike<number>): number[] {
  const lines: number[] = [];
  let [line, lf, cr] = [1, bytes.indexOf(LF), bytes.indexOf(CR)];
  for (let at = 0; at < bounds.length; at += 2) {
    for (; lf >= 0 && lf < bounds[at]; lf = bytes.indexOf(LF, lf + 1)) line++;
    for (; cr >= 0 && cr < bounds[at]; cr = bytes.indexOf(CR, cr + 1)) if (bytes[cr + 1] !== LF) line++;
    lines.push(line);
  }
  return lines;
}
