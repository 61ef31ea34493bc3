import type { Host } from "../plugin/contracts.js";
import { KIB } from "../support/bytes.js";
import type { RecordBlock } from "./blocks.js";
import { UTF8_BOM } from "./encoding.js";
import type { FileInput } from "./input.js";
import { cutBlocks, openText, type TextOptions } from "./text.js";
import type { ByteWindow } from "./window.js";

const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const TAB = 0x09;

/** Cuts a split into blocks of whole lines in valid UTF-8. Lines end at LF, CRLF or CR; blank ones are no records. */
export async function* lineBlocks(input: FileInput, options: TextOptions, host: Host): AsyncGenerator<RecordBlock> {
  // A split that may start within the byte-order mark starts from the top, to see whether there is one.
  const window = await openText(input, options, host, input.start <= UTF8_BOM.length ? 0 : input.start - 1);
  try {
    if (window.offset < input.start) {
      await window.skip(input.start - 1 - window.offset);
      await skipLine(window, input.end);
    }
    yield* cutBlocks(window, input, options, host, (bytes, atEnd, offset) => {
      const ownedEnd = firstBreak(bytes, input.end - offset - 1) + 1;
      const consumed = ownedEnd || (atEnd ? bytes.length : lastBreak(bytes) + 1);
      return { consumed, bounds: () => lineBounds(bytes.subarray(0, consumed)) };
    });
  } finally {
    await window.close();
  }
}

/** Passes over the end of a line that an earlier split owns. */
async function skipLine(window: ByteWindow, splitEnd: number): Promise<void> {
  while (window.offset < splitEnd) {
    await window.fill(Math.min(4 * KIB, splitEnd - window.offset));
    const at = firstBreak(window.bytes, 0);
    window.consume(at < 0 ? window.length : at + 1);
    if (at >= 0 || window.atEnd) return;
  }
}

function firstBreak(bytes: Buffer, from: number): number {
  for (let at = from; at < bytes.length; at++) if (bytes[at] === LF || bytes[at] === CR) return at;
  return -1;
}

function lastBreak(bytes: Buffer): number {
  let at = bytes.length - 1;
  while (at >= 0 && bytes[at] !== LF && bytes[at] !== CR) at--;
  return at;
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
