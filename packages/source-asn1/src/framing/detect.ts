import { HeadraceError } from "@headrace/core";
import { checkValue, firstValue, hop, MORE } from "../ber.js";
import { classOf, UNIVERSAL } from "../tags.js";
import { learnFiller, type FillerHabit, type Span } from "./filler.js";
import type { FramingOptions, Position } from "./plan.js";

const MIN_FILE_HEADER = 50;
const MAX_FILE_HEADER = 1 << 18;
/** The headers of a wrapper, a list and a row. */
const MIN_WRAPPED_BYTES = 6;
/** By the top three bits of the fourth byte of a record's header. */
const CDR_ENCODINGS = [undefined, "ber", "uper", "aper", "xer"];
const UNKNOWN_LENGTH = 0xffffffff;
const LEARNED_RECORDS = 200;

export const isFiller = (byte: number): boolean => byte === 0 || byte === 0xff;

export function isPem(head: Uint8Array): boolean {
  const text = Buffer.from(head).toString(head[0] === 0xff && head[1] === 0xfe ? "utf16le" : "latin1");
  const at = text.indexOf("-----BEGIN ");
  // eslint-disable-next-line no-control-regex -- binary data has these, and a bundle's comments do not
  return at >= 0 && !/[\0-\x08]/.test(text.slice(0, at));
}

/** The size of the TS 32.297 header before a record. Release code 7 adds a byte. */
export function cdrHeaderBytes(bytes: Uint8Array, at: number): number {
  return bytes[at + 2] >> 5 === 7 ? 5 : 4;
}

/** Where the records start, if a TS 32.297 file header comes first. */
export function ts32297Start(head: Buffer): number | undefined {
  const start = head.length >= MIN_FILE_HEADER ? head.readUInt32BE(4) : 0;
  return start >= MIN_FILE_HEADER && start <= MAX_FILE_HEADER ? start : undefined;
}

/** Works out, from a file's first bytes, how it is framed and where its records start. */
export function detectFraming(
  file: string,
  whole: Uint8Array,
  options: FramingOptions,
): { readonly start: number; readonly position: Position } {
  const head = Buffer.from(whole.subarray(options.fileHeaderBytes));
  const custom = options.fileHeaderBytes > 0 || options.recordHeaderBytes > 0;
  const ts32297 = options.framing === "ts32297" || (options.framing === "auto" && !custom && looksLikeTs32297(head));
  const base = { levels: [], captured: [] };
  if (!ts32297) {
    const framing = options.framing === "concatenated" || options.recordHeaderBytes > 0 ? "concatenated" : "blocks";
    return {
      start: options.fileHeaderBytes,
      position: { ...base, framing, ...learn(head, 0, () => options.recordHeaderBytes, options) },
    };
  }

  const refuse = (message: string): HeadraceError => new HeadraceError("CORRUPT_FILE", message, { place: { file } });
  const start = ts32297Start(head);
  if (start === undefined)
    throw refuse(
      "it does not start with a TS 32.297 file header. Leave out framing, or set fileHeaderBytes and recordHeaderBytes.",
    );
  const rules = start + 4 < head.length ? CDR_ENCODINGS[head[start + 3] >> 5] : "ber";
  if (rules !== "ber")
    throw refuse(
      `its TS 32.297 records are not in BER. Set encodingRules to ${rules ?? "aper, uper or xer"}, for PER or XER.`,
    );
  const length = head.readUInt32BE(0);
  const statedLength = length === UNKNOWN_LENGTH || length === 0 ? undefined : options.fileHeaderBytes + length;
  return {
    start: options.fileHeaderBytes + start,
    position: {
      ...base,
      framing: "ts32297",
      statedLength,
      ...learn(head, start, (at) => cdrHeaderBytes(head, at), options),
    },
  };
}

/** Whether the start of a slow stream is binary, and reaches past its first record or into the wrapper of that. */
export function tellsFraming(whole: Uint8Array, options: FramingOptions, isWrapped: boolean): boolean {
  const head = Buffer.from(whole.subarray(options.fileHeaderBytes));
  if (options.framing === "auto" && !/[^\t\n\r -~]/.test(head.toString("latin1"))) return false;
  let at = options.recordHeaderBytes;
  // A TS 32.297 header starts with a length, whose first byte is filler in all but very long files.
  if (options.framing === "ts32297" || (options.framing === "auto" && at === 0 && isFiller(head[0]))) {
    if (head.length < MIN_FILE_HEADER) return false;
    const start = head.readUInt32BE(4);
    if (start >= MIN_FILE_HEADER && start <= MAX_FILE_HEADER) at = start + cdrHeaderBytes(head, start);
  }
  while (at < head.length && isFiller(head[at])) at++;
  return at < head.length && (checkValue(head, at) !== MORE || (isWrapped && head.length >= at + MIN_WRAPPED_BYTES));
}

/** There is no magic number. The file's length is not checked, so that one cut short is still known. */
export function looksLikeTs32297(head: Buffer): boolean {
  if (head.length < MIN_FILE_HEADER) return false;
  const [length, start] = [head.readUInt32BE(0), head.readUInt32BE(4)];
  if (start < MIN_FILE_HEADER || start > head.length || (length !== 0 && length < start)) return false;
  if (start + 6 > head.length) return length === start || length < 1 << 24;
  const record = start + cdrHeaderBytes(head, start);
  return hop(head, record) === record + head.readUInt16BE(start) || length === head.length;
}

type HeaderBytes = (at: number) => number;

/** What the first records tell of the rest. `head` starts after any header that the options skip. */
function learn(
  head: Uint8Array,
  start: number,
  headerBytes: HeaderBytes,
  { fileHeaderBytes }: FramingOptions,
): { readonly learned: Position["learned"]; readonly filler: FillerHabit } {
  const records: Span[] = [];
  const gaps: Span[] = [];
  for (let at = start; ;) {
    const gapStart = at;
    if (headerBytes(at) === 0) while (isFiller(head[at])) at++;
    if (at > gapStart && records.length > 0) gaps.push({ start: gapStart, end: at });
    at += headerBytes(at);
    const end = checkValue(head, at);
    if (end === MORE || end < 0) break;
    records.push({ start: at, end });
    at = end;
  }
  const inFile = (span: Span): Span => ({ start: fileHeaderBytes + span.start, end: fileHeaderBytes + span.end });
  return {
    learned: learnOpenings(head, records.slice(0, LEARNED_RECORDS), headerBytes),
    filler: learnFiller(records.map(inFile), gaps.map(inFile), [fileHeaderBytes, 0]),
  };
}

/** The tags of some records, each with those of their first children. */
function learnOpenings(head: Uint8Array, records: readonly Span[], headerBytes: HeaderBytes): Position["learned"] {
  const openings: Record<number, number[]> = {};
  for (const { start, end } of records) {
    const { tag, constructed, contents } = firstValue(head.subarray(start, end))!;
    // Any text is a chain of primitive values with arbitrary tags.
    if (!constructed && classOf(tag) !== UNIVERSAL && end < head.length && head[end + headerBytes(end)] !== head[start])
      break;
    const child = constructed ? firstValue(contents)?.tag : undefined;
    openings[tag] = [...new Set([...(openings[tag] ?? []), ...(child === undefined ? [] : [child])])];
  }
  return openings;
}
