import {
  evenSplits,
  lineBlocks,
  recordCount,
  textBlocks,
  type FileInput,
  type Host,
  type RecordBlock,
  type Split,
} from "@headrace/core";
import type { JsonOptions } from "./options.js";

const [QUOTE, BACKSLASH, COMMA, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');
const SPACE = 0x20;

/** JSON Lines can be split anywhere, and a bad line costs only itself. Anything else is read as documents. */
async function isLines(input: FileInput, { multiLine }: JsonOptions): Promise<boolean> {
  if (multiLine !== undefined) return !multiLine;
  const [first, second] = firstLines(await input.head(tellsLayout));
  if (first[0] !== "{") return first[0] !== "[";
  return second === undefined
    ? valueEnd(Buffer.from(first, "latin1"), 0) < 0 || isWhole(first)
    : isWhole(first) || (isWhole(second) && !/[[:]\s*$/.test(first));
}

/** Whether `isLines` would say the same of a longer head. */
function tellsLayout(head: Uint8Array): boolean {
  const [first, second, third] = firstLines(head);
  if (first[0] !== "{") return first !== "";
  if (second !== undefined) return isWhole(first) || third !== undefined;
  // Objects may follow each other with no line break.
  return valueEnd(Buffer.from(first, "latin1"), 0) >= 0 && !isWhole(first);
}

/** Up to three, of which the last may be a part. Dropping the zeros and marks of UTF-16 is enough to see brackets. */
function firstLines(head: Uint8Array): [string, string?, string?] {
  return Buffer.from(head)
    .toString("latin1")
    .replace(/^[\xef\xbb\xbf\xfe\xff]+|\0/g, "")
    .trimStart()
    .split(/[\r\n]+/, 3) as [string];
}

function isWhole(line: string): boolean {
  return line[0] === "{" && valueEnd(Buffer.from(line.trimEnd(), "latin1"), 0) === line.trimEnd().length;
}

export async function* jsonSplits(input: FileInput, size: number, options: JsonOptions): AsyncGenerator<Split> {
  if (!(await isLines(input, options))) return yield { start: 0 };
  for (const split of evenSplits(input.size!, size)) yield { ...split, context: "lines" };
}

/** The records are the top-level values, and the elements of those that are arrays. */
export async function* jsonBlocks(input: FileInput, options: JsonOptions, host: Host): AsyncGenerator<RecordBlock> {
  // A cell is one record, even if it is an array.
  if (input.records) return yield* input.records;
  if (input.context === "lines" || (await isLines(input, options))) {
    for await (const block of lineBlocks(input, options, host)) yield withArraysOpened(block);
    return;
  }
  const scanner = new ValueScanner();
  let end = 0;
  yield* textBlocks(input, options, host, (bytes, atEnd, offset) => {
    end = offset + bytes.length;
    return scanner.scan(bytes, atEnd);
  });
  if (scanner.inArray && !input.stream?.isCut)
    yield {
      bytes: new Uint8Array(0),
      bounds: () => [0, 0],
      offsetOf: () => end,
      damage: "the file is cut short: its array is never closed",
    };
}

class ValueScanner {
  inArray = false;

  scan(bytes: Uint8Array, atEnd: boolean, at = 0): { consumed: number; bounds: number[] } {
    const bounds: number[] = [];
    while (at < bytes.length) {
      const byte = bytes[at];
      if (byte === (this.inArray ? CLOSE_ARRAY : OPEN_ARRAY)) this.inArray = !this.inArray;
      else if (byte > SPACE && byte !== COMMA) {
        const end = valueEnd(bytes, at);
        if (end < 0 && !atEnd) break;
        bounds.push(at, (at = end < 0 ? bytes.length : end));
        continue;
      }
      at++;
    }
    return { consumed: at, bounds };
  }
}

/** Where a value ends, going by brackets and quotes alone; or -1 if it goes on. */
function valueEnd(bytes: Uint8Array, start: number): number {
  let depth = 0;
  for (let at = start; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      while (++at < bytes.length && bytes[at] !== QUOTE) if (bytes[at] === BACKSLASH) at++;
    } else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) depth++;
    else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) {
      if (--depth <= 0) return depth < 0 && at > start ? at : at + 1;
    } else if (depth === 0 && (byte === COMMA || byte < SPACE)) return at;
  }
  return -1;
}

/** A line that is a whole array gives a record for each element. */
function withArraysOpened(block: RecordBlock): RecordBlock {
  const { bytes } = block;
  const lines = block.bounds();
  const isArray = (line: number): boolean =>
    bytes[lines[2 * line]] === OPEN_ARRAY && bytes[lines[2 * line + 1] - 1] === CLOSE_ARRAY;
  const all = Array.from({ length: recordCount(block) }, (_, line) => line);
  if (!all.some(isArray)) return block;
  const parts = all.map((line) =>
    isArray(line)
      ? new ValueScanner().scan(bytes.subarray(0, lines[2 * line + 1]), true, lines[2 * line]).bounds
      : [lines[2 * line], lines[2 * line + 1]],
  );
  const lineOf = parts.flatMap((part, line) => Array<number>(part.length / 2).fill(line));
  const bounds = parts.flat();
  return {
    bytes,
    bounds: () => bounds,
    offsetOf: (record) => block.offsetOf(lineOf[record]),
    lineOf: (record) => block.lineOf?.(lineOf[record]),
  };
}
