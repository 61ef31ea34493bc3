// RFC 6587's octet counting: each record follows its length in bytes and a space.
import {
  HeadraceError,
  textBlocks,
  type FileInput,
  type Host,
  type RecordBlock,
  type TextFramer,
} from "@headrace/core";
import { startsRecord } from "./finder.js";
import type { Settings } from "./options.js";

/** Ten digits and a space. */
const COUNT_BYTES = 11;
/** A count that is looked for among other digits has up to this many. */
const MAX_SOUGHT_DIGITS = 5;
const PRIORITY = /^<\d{1,3}>/;
const LF = 0x0a;

/** The bytes after a count. They may reach past those that have been read. */
interface Frame {
  readonly start: number;
  readonly end: number;
}

/** What has been read of a stream. */
interface Text {
  readonly bytes: Buffer;
  readonly atEnd: boolean;
  /** Whether a stream has nothing more at hand. */
  readonly isPaused?: boolean;
}

/** Whether a file's first bytes have counted records that would not be whole as lines, which can be split. */
export function isCounted(head: Buffer, { dialect }: Settings): boolean {
  const isRecord = (frame: Frame | undefined): frame is Frame =>
    frame !== undefined && startsRecord(dialect.syntax, head.subarray(frame.start, frame.end));
  function leadsToProof(at: number, maxFrames: number): boolean {
    for (let frame = frameAt(head, at); maxFrames-- > 0 && isRecord(frame) && frame.end <= head.length;) {
      const after = skipBreaks(head, frame.end);
      const next = frameAt(head, after);
      if (after < head.length && next === undefined) return false;
      const last = trimBreaks(head, frame);
      if (head.subarray(frame.start, last).includes(LF) || (after === last && isRecord(next))) return true;
      frame = next;
    }
    return false;
  }
  const hasMark = head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf;
  if (leadsToProof(skipBreaks(head, hasMark ? 3 : 0), Infinity)) return true;
  // A capture may start in the middle of a record, or after some lines.
  for (const at of countsBeforePriorities(head, 0, head.length)) {
    const { start, end } = frameAt(head, at)!;
    if (!head.subarray(start, end).includes(LF) && leadsToProof(at, 1)) return true;
  }
  return false;
}

/** Whether a stream starts with a counted record that no line break ends, and nothing after it says otherwise. */
export function startsWithCountedRecord(head: Buffer, { dialect }: Settings): boolean {
  const frame = frameAt(head, 0);
  if (frame === undefined || frame.end > head.length || isBreak(head[frame.end - 1])) return false;
  const fits = mayStartCount(head, frame.end) || frameAt(head, frame.end) !== undefined;
  return fits && startsRecord(dialect.syntax, head.subarray(frame.start, frame.end));
}

/** Whether a stream starts with a count and a priority, and that record has yet to come whole. */
export function startsWithPartOfCounted(head: Buffer): boolean {
  const frame = frameAt(head, 0);
  return frame !== undefined && frame.end > head.length && hasPriorityAt(head, frame.start);
}

/** Where the user said that the records are counted, a wrong count is an error. Otherwise it costs its record. */
export async function* countedBlocks(input: FileInput, settings: Settings, host: Host): AsyncGenerator<RecordBlock> {
  let damage: string | undefined;
  const strictFramer: TextFramer = (bytes, _, offset) => strictFrames(bytes, input.file, offset);
  const lenientFramer: TextFramer = (bytes, atEnd) => {
    const framed = soundFrames({ bytes, atEnd, isPaused: input.stream?.isPaused }, settings.maxRecordBytes);
    if (framed.consumed > 0 || !framed.isDamaged) return framed;
    const consumed = findNextRecord({ bytes, atEnd }, frameAt(bytes, 0)?.start ?? 1) ?? 0;
    if (consumed > 0) damage = "a record's length does not lead to the next record";
    return { consumed, bounds: [0, consumed] };
  };
  for await (const block of textBlocks(input, settings, host, settings.framing ? strictFramer : lenientFramer)) {
    yield Object.assign(block, { damage });
    damage = undefined;
  }
}

function strictFrames(bytes: Buffer, file: string, offset: number): ReturnType<TextFramer> {
  const bounds: number[] = [];
  for (let at = skipBreaks(bytes, 0); ;) {
    const frame = frameAt(bytes, at);
    if (frame === undefined && !mayStartCount(bytes, at)) {
      const message = "a record does not start with its length. If records are lines, leave out framing.";
      throw new HeadraceError("CORRUPT_FILE", message, { place: { file, offset: offset + at } });
    }
    if (frame === undefined || frame.end > bytes.length) return { consumed: at, bounds };
    bounds.push(frame.start, trimBreaks(bytes, frame));
    at = skipBreaks(bytes, frame.end);
  }
}

/** The records up to the first that is damaged, or has not been read whole. One with no count is a line. */
function soundFrames(text: Text, maxRecordBytes: number): ReturnType<TextFramer> & { readonly isDamaged: boolean } {
  const { bytes, atEnd } = text;
  const bounds: number[] = [];
  for (let at = skipBreaks(bytes, 0); ;) {
    if (mayStartCount(bytes, at)) return { consumed: at, bounds, isDamaged: atEnd && at < bytes.length };
    let frame = frameAt(bytes, at);
    if (frame) {
      const soundness = frame.end - frame.start <= maxRecordBytes && isSound(text, frame);
      if (!soundness) return { consumed: at, bounds, isDamaged: soundness === false };
    } else {
      const end = findNextRecord(text, at + 1);
      if (end === undefined) return { consumed: at, bounds, isDamaged: false };
      frame = { start: at, end };
    }
    bounds.push(frame.start, trimBreaks(bytes, frame));
    at = skipBreaks(bytes, frame.end);
  }
}

/**
 * Whether a break, a count, a priority or the stream's end follows a record. Undefined until that has been read, but a
 * stream that pauses just where a count said it would has borne it out.
 */
function isSound({ bytes, atEnd, isPaused }: Text, { end }: Frame): boolean | undefined {
  const isKnown = atEnd || end + COUNT_BYTES <= bytes.length;
  if (!isKnown && !isPaused) return undefined;
  return (end <= bytes.length && isBoundary(bytes, end)) || (isKnown ? false : undefined);
}

function isBoundary(bytes: Buffer, at: number): boolean {
  if (isBreak(bytes[at - 1]) || isBreak(bytes[at]) || mayStartCount(bytes, at)) return true;
  return frameAt(bytes, at) !== undefined || hasPriorityAt(bytes, at);
}

/** The next line break, or the count of a sound record before that. Undefined until it is known. */
function findNextRecord(text: Text, from: number): number | undefined {
  const { bytes, atEnd } = text;
  const lineEnd = bytes.indexOf(LF, from);
  for (const at of countsBeforePriorities(bytes, from, lineEnd < 0 ? bytes.length : lineEnd)) {
    const soundness = isSound(text, frameAt(bytes, at)!);
    if (soundness !== false) return soundness ? at : undefined;
  }
  if (lineEnd >= 0) return lineEnd;
  return atEnd ? bytes.length : undefined;
}

/** Where a count before a priority may start. It may follow a value's digits, so each of its lengths is tried. */
function* countsBeforePriorities(whole: Buffer, from: number, to: number): Generator<number> {
  const bytes = whole.subarray(0, to);
  for (let space = bytes.indexOf(" <", from); space >= 0; space = bytes.indexOf(" <", space + 1)) {
    let at = space;
    while (at > Math.max(from, space - MAX_SOUGHT_DIGITS) && isDigit(bytes[at - 1])) at--;
    if (at < space && hasPriorityAt(bytes, space + 1)) for (; at < space; at++) if (bytes[at] !== 0x30) yield at;
  }
}

function hasPriorityAt(bytes: Buffer, at: number): boolean {
  return PRIORITY.test(bytes.toString("latin1", at, at + 5));
}

function frameAt(bytes: Buffer, at: number): Frame | undefined {
  let count = 0;
  let space = at;
  for (; isDigit(bytes[space]) && space < at + COUNT_BYTES - 1; space++) count = 10 * count + bytes[space] - 0x30;
  if (space === at || bytes[at] === 0x30 || bytes[space] !== 0x20) return undefined;
  return { start: space + 1, end: space + 1 + count };
}

/** Whether all the bytes from `at` on, if there are any, could be the first digits of a count. */
function mayStartCount(bytes: Buffer, at: number): boolean {
  return bytes.length - at < COUNT_BYTES && bytes.subarray(at).every(isDigit);
}

function skipBreaks(bytes: Buffer, at: number): number {
  while (isBreak(bytes[at])) at++;
  return at;
}

function trimBreaks(bytes: Buffer, { start, end }: Frame): number {
  while (end > start && isBreak(bytes[end - 1])) end--;
  return end;
}

function isBreak(byte: number): boolean {
  return byte === LF || byte === 0x0d || byte === 0;
}

function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}
