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
/** Where a stream is taken up again after damage. */
const COUNT_AND_PRIORITY = /[1-9]\d{0,4}(?= <\d{1,3}>)/g;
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
}

/** Whether a file starts with counted records that would not be whole as lines. Lines can be split, so they come first. */
export function isCounted(head: Buffer, { dialect }: Settings): boolean {
  const hasMark = head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf;
  const isRecord = (frame: Frame | undefined): frame is Frame =>
    frame !== undefined && startsRecord(dialect.syntax, head.subarray(frame.start, frame.end));
  for (let frame = frameAt(head, hasMark ? 3 : 0); isRecord(frame) && frame.end <= head.length;) {
    const after = skipBreaks(head, frame.end);
    const next = frameAt(head, after);
    if (after < head.length && next === undefined) return false;
    const last = trimBreaks(head, frame);
    if (head.subarray(frame.start, last).includes(LF) || (after === last && isRecord(next))) return true;
    frame = next;
  }
  return false;
}

/** Where the user said that the records are counted, a wrong count is an error. Otherwise it costs its record. */
export async function* countedBlocks(input: FileInput, settings: Settings, host: Host): AsyncGenerator<RecordBlock> {
  let damage: string | undefined;
  const strictFramer: TextFramer = (bytes, _, offset) => strictFrames(bytes, input.file, offset);
  const lenientFramer: TextFramer = (bytes, atEnd) => {
    const framed = soundFrames({ bytes, atEnd }, settings.maxRecordBytes);
    if (framed.consumed > 0 || !framed.isDamaged) return framed;
    const consumed = findSoundFrame({ bytes, atEnd }, frameAt(bytes, 0)?.start ?? 1);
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
    const counted = frameAt(bytes, at);
    const frame = counted ?? lineAt(bytes, at);
    const isTooLong = counted !== undefined && counted.end - counted.start > maxRecordBytes;
    const soundness = isTooLong ? false : isSound(text, frame);
    if (!soundness) return { consumed: at, bounds, isDamaged: soundness === false };
    bounds.push(frame.start, trimBreaks(bytes, frame));
    at = skipBreaks(bytes, frame.end);
  }
}

/** Whether a record ends where a line or the stream does, or another count starts. Undefined until that has been read. */
function isSound({ bytes, atEnd }: Text, { end }: Frame): boolean | undefined {
  if (!atEnd && end + COUNT_BYTES > bytes.length) return undefined;
  if (end > bytes.length) return false;
  return isBreak(bytes[end - 1]) || isBreak(bytes[end]) || mayStartCount(bytes, end) || !!frameAt(bytes, end);
}

/** Where the next sound record's count starts, or 0 until that is known. A count may follow the digits of a value. */
function findSoundFrame(text: Text, from: number): number {
  const { bytes, atEnd } = text;
  for (const { 0: digits, index } of bytes.toString("latin1", from).matchAll(COUNT_AND_PRIORITY)) {
    for (let at = from + index; at < from + index + digits.length; at++) {
      const frame = frameAt(bytes, at);
      const soundness = frame !== undefined && isSound(text, frame);
      if (soundness !== false) return soundness ? at : 0;
    }
  }
  return atEnd ? bytes.length : 0;
}

function frameAt(bytes: Buffer, at: number): Frame | undefined {
  let count = 0;
  let space = at;
  for (; isDigit(bytes[space]) && space < at + COUNT_BYTES - 1; space++) count = 10 * count + bytes[space] - 0x30;
  if (space === at || bytes[at] === 0x30 || bytes[space] !== 0x20) return undefined;
  return { start: space + 1, end: space + 1 + count };
}

function lineAt(bytes: Buffer, start: number): Frame {
  const end = bytes.indexOf(LF, start);
  return { start, end: end < 0 ? bytes.length : end };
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
