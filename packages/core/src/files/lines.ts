import type { Host } from "../plugin/contracts.js";
import { isLineBreak, KIB } from "../support/bytes.js";
import type { RecordBlock } from "./blocks.js";
import { UTF8_BOM } from "./encoding.js";
import type { FileInput } from "./input.js";
import { cutBlocks, openText, type TextOptions } from "./text.js";
import type { ByteWindow } from "./window.js";

const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const TAB = 0x09;

/** The most of a line that `LineRules` are shown. */
const OPENING_BYTES = KIB;

/** For text whose records may go on past a line break, or end at a zero byte. */
export interface LineRules {
  /** Whether a line break needs `startsRecord` to end a record. A zero byte always does. */
  readonly multiLine: boolean;
  /** Set if `startsRecord` accepts whatever follows a zero byte, so a stream need not wait for that. */
  readonly zeroEnds?: boolean;
  /** Given the text from the line break or zero byte `after` to the next, or its first 1,024 bytes. */
  startsRecord(opening: Uint8Array, after: number): boolean;
  /** Where the records of a block start and end, by the same rules. It is called only if somebody needs to know. */
  bounds(bytes: Buffer): ArrayLike<number>;
}

/** Cuts a split into blocks of whole lines in valid UTF-8. Lines end at LF, CRLF or CR; blank ones are no records. */
export async function* lineBlocks(
  input: FileInput,
  options: TextOptions,
  host: Host,
  rules?: LineRules,
): AsyncGenerator<RecordBlock> {
  if (input.records) return yield* input.records;
  // A split that may start within the byte-order mark starts from the top, to see whether there is one.
  const window = await openText(input, options, host, input.start <= UTF8_BOM.length ? 0 : input.start - 1);
  try {
    if (window.offset < input.start) {
      await window.skip(input.start - 1 - window.offset);
      await skipRecord(window, input.end, rules);
    }
    yield* cutBlocks(window, input, options, host, (bytes, atEnd, offset) => {
      const text = { bytes, atEnd, rules };
      const ownedEnd = firstBreak(text, input.end - offset - 1) + 1;
      const lastZero = input.stream?.isPaused && rules?.zeroEnds ? bytes.lastIndexOf(0) : -1;
      const consumed = ownedEnd || (atEnd ? bytes.length : Math.max(lastBreak(text), lastZero) + 1);
      const block = bytes.subarray(0, consumed);
      return { consumed, bounds: () => (rules ? rules.bounds(block) : lineBounds(block)) };
    });
  } finally {
    await window.close();
  }
}

/** What has been read of a file. */
interface Text {
  readonly bytes: Buffer;
  readonly atEnd: boolean;
  readonly rules: LineRules | undefined;
}

/** Passes over the end of a record that an earlier split owns. */
async function skipRecord(window: ByteWindow, splitEnd: number, rules: LineRules | undefined): Promise<void> {
  // A break among the last bytes cannot be judged yet, so they are looked at again.
  const undecided = rules ? OPENING_BYTES : 0;
  while (window.offset < splitEnd) {
    await window.fill(Math.min(4 * KIB, splitEnd - window.offset) + undecided);
    const { bytes, atEnd } = window;
    const at = firstBreak({ bytes, atEnd, rules }, 0);
    if (at >= 0) return window.consume(at + 1);
    if (atEnd) return window.consume(bytes.length);
    window.consume(bytes.length - undecided);
  }
}

function firstBreak(text: Text, from: number): number {
  const { bytes } = text;
  for (let at = from; at < bytes.length; at++) if (bytes[at] <= CR && endsRecord(text, at)) return at;
  return -1;
}

function lastBreak(text: Text): number {
  const { bytes } = text;
  for (let at = bytes.length - 1; at >= 0; at--) if (bytes[at] <= CR && endsRecord(text, at)) return at;
  return -1;
}

/** False where too little of the next line has been read to tell. */
function endsRecord({ bytes, atEnd, rules }: Text, at: number): boolean {
  if (isLineBreak(bytes[at]) && !rules?.multiLine) return true;
  if (!rules || !isBreakOrZero(bytes[at])) return false;
  const start = at + 1;
  let end = start;
  while (end < start + OPENING_BYTES && !isBreakOrZero(bytes[end])) {
    if (end === bytes.length) return atEnd && rules.startsRecord(bytes.subarray(start), bytes[at]);
    end++;
  }
  return end > start && rules.startsRecord(bytes.subarray(start, end), bytes[at]);
}

function isBreakOrZero(byte: number): boolean {
  return byte === 0 || isLineBreak(byte);
}

function lineBounds(bytes: Buffer): number[] {
  const bounds: number[] = [];
  const find = (byte: number, from: number): number => {
    const at = bytes.indexOf(byte, from);
    return at < 0 ? bytes.length : at;
  };
  for (let start = 0, lf = -1, cr = -1; start < bytes.length;) {
    if (lf < start) lf = find(LF, start);
    if (cr < start) cr = find(CR, start);
    const end = Math.min(lf, cr);
    let at = start;
    while (at < end && (bytes[at] === SPACE || bytes[at] === TAB)) at++;
    if (at < end) bounds.push(start, end);
    start = end + 1;
  }
  return bounds;
}
