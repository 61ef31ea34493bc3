// Bytes that are written as hex or base64.
import { HeadraceError, textBlocks, type FileInput, type Host } from "@headrace/core";
import { readMarkedText } from "../values/standard.js";
import type { FramingOptions } from "./plan.js";

export type Digits = "hex" | "base64";

/** Of the lines at the start of a file, so many must be digits for the file to count as such. */
const LEAST_SHARE = 0.6;
const LEAST_CHARACTERS = 4;
const LONG_GROUP = 256;
const IN_GROUP = /[\w'\\]/;

/** What programs put around and between bytes in hex. */
const HEX_SEPARATORS = /'H\b|\\x|[\s:,;"'{}[\]-]/gi;
const DUMP_START = /^[ \t]*(?:0x)?0{4,8}(?::[ \t]| {2}|\t| (?=[\da-f]{2} ))[ \t]*[\da-f]{2}/im;
const STRANGERS = { hex: /[^\da-f]/gi, base64: /[^\w+/=-]/g } as const;

/** The start of a file as text, in UTF-16 too. */
export function headText(head: Uint8Array): string {
  return readMarkedText(head) ?? new TextDecoder().decode(head);
}

export function linesOf(text: string): string[] {
  return text.split(/[\r\n]+/).filter((line) => line.trim() !== "");
}

function isBinary(head: Uint8Array): boolean {
  // eslint-disable-next-line no-control-regex -- binary data has these
  return /[\0-\x08\x0e-\x1f]/.test(headText(head.subarray(0, 512)));
}

/** Whether it is a dump as xxd, hexdump and Wireshark print it, whose offsets would pass for data. */
export function hasOffsets(head: Uint8Array): boolean {
  return !isBinary(head) && DUMP_START.test(headText(head.subarray(0, 512)));
}

export function guessDigits(head: Uint8Array): Digits | undefined {
  if (isBinary(head)) return undefined;
  const lines = linesOf(headText(head));
  if (lines.join("").length < LEAST_CHARACTERS) return undefined;
  const isMostly = (test: (line: string) => boolean): boolean =>
    lines.filter(test).length >= LEAST_SHARE * lines.length;
  if (isMostly((line) => bare(line, "hex").search(STRANGERS.hex) < 0)) return "hex";
  return isMostly((line) => line.trim().replaceAll('"', "").search(STRANGERS.base64) < 0) ? "base64" : undefined;
}

/** Undefined unless the text is digits that make whole bytes. */
export function decodeDigits(text: string, digits: Digits): Buffer | undefined {
  // Node stops at the first character that is not hex, and the usual line has none.
  const quick = digits === "hex" ? Buffer.from(text, "hex") : undefined;
  if (quick?.length && 2 * quick.length === text.length && text.length === Buffer.byteLength(text)) return quick;
  const plain = bare(text, digits);
  if (plain.search(STRANGERS[digits]) >= 0) return undefined;
  const isWhole = digits === "hex" ? plain.length % 2 === 0 : plain.length % 4 !== 1 || plain.includes("=");
  return isWhole ? toBytes(plain, digits) : undefined;
}

/** As much as can be made of a text, to see what it holds. */
export function roughlyDecoded(text: string, digits: Digits): Buffer {
  return toBytes(bare(text, digits).replace(STRANGERS[digits], ""), digits);
}

/** In hex, `0x5` is a whole byte. Any other group of an odd length leaves doubt, and so gets a character that is no digit. */
function bare(text: string, digits: Digits): string {
  if (digits === "base64") return text.replace(/[\s"]/g, "");
  const groups = text.split(HEX_SEPARATORS).filter(Boolean);
  const whole = groups.map((group) => group.replace(/^0x(?=.$)/i, "0").replace(/0x/gi, ""));
  return whole.map((group) => (whole.length > 1 && group.length % 2 === 1 ? `${group}?` : group)).join("");
}

/** Messages in base64 may be run together with their padding. */
function toBytes(plain: string, digits: Digits): Buffer {
  if (digits === "hex") return Buffer.from(plain, "hex");
  return Buffer.concat(plain.split(/=+/).map((part) => Buffer.from(part, "base64")));
}

/**
 * The bytes of a whole file of digits, whatever its lines. A line with other characters is reported and left out. If
 * the records cannot be found again after that, as in PER, it ends the stream.
 */
export async function* digitStream(
  input: FileInput,
  digits: Digits,
  options: FramingOptions,
  host: Host,
): AsyncGenerator<Uint8Array> {
  const unit = digits === "hex" ? 2 : 4;
  const resumes = (options.encodingRules ?? "ber") === "ber";
  let pending = "";
  for await (const block of textBlocks(input, { ...options, maxRecordBytes: Infinity }, host, wholeDigits)) {
    const text = Buffer.from(block.bytes).toString("latin1");
    const parts: Buffer[] = [];
    for (const { 0: line, index } of text.matchAll(/[^\r\n]+/g)) {
      const plain = bare(line, digits);
      const strangerAt = plain.search(STRANGERS[digits]);
      pending += strangerAt < 0 ? plain : "";
      const padded = pending.lastIndexOf("=") + 1;
      const whole = pending.length - ((pending.length - padded) % unit);
      parts.push(toBytes(pending.slice(0, whole), digits));
      pending = strangerAt < 0 ? pending.slice(whole) : "";
      if (strangerAt < 0) continue;
      const lost = resumes ? `${line.length} characters were` : "the rest of the file was";
      reportDamage(input, block.offsetOf(0) + index, `this line is not ${digits}, so ${lost} skipped`, options, host);
      if (!resumes) return yield Buffer.concat(parts);
    }
    const bytes = Buffer.concat(parts);
    if (bytes.length > 0) yield bytes;
    if (input.stream?.isPaused) yield new Uint8Array(0);
  }
  if (pending.length > 1) yield toBytes(pending, digits);
  else if (pending !== "" && !input.stream?.isCut)
    reportDamage(input, undefined, `the ${digits} ends in the middle of a byte`, options, host);
}

/** Takes the text up to its last separator. A long group of digits is cut after an even number of them. */
function wholeDigits(bytes: Buffer, atEnd: boolean): { consumed: number; bounds: number[] } {
  let consumed = bytes.length;
  while (!atEnd && consumed > 0 && IN_GROUP.test(String.fromCharCode(bytes[consumed - 1]))) consumed--;
  if (consumed === 0 && bytes.length >= LONG_GROUP) consumed = bytes.length - (bytes.length % 2) - 2;
  return { consumed, bounds: [0, consumed] };
}

function reportDamage(
  { file }: FileInput,
  offset: number | undefined,
  message: string,
  { mode }: FramingOptions,
  host: Host,
): void {
  const remedy = "Mend the text, or fetch the file again.";
  if (mode === "failfast")
    throw new HeadraceError("CORRUPT_FILE", `${message}. ${remedy}`, { place: { file, offset } });
  host.report("skipped-bytes", () => ({ file, offset, message, remedy }));
}
