// Telephone numbers and identities, which vendors do not all write as their types' names say.
import { ALPHANUMERIC, LEAST_ASCII_DIGITS, USUAL_PLANS } from "../constants.js";
import type { Doubt } from "../mapping/leaves.js";
import { readGsmText } from "./gsm.js";
import { writeTbcd, type TextWriter } from "./telecom.js";

const PLUS = 0x2b;
const THREE = 0x33;
/** X.121 and telex are in the standard too, but as digits they start Italian and German numbers. */
const KNOWN_PLANS = USUAL_PLANS | 0b1_1000;
/** International and E.164, without the top bit. Some switches write it so, and no number starts with 11. */
const BARE_INTERNATIONAL = 0x11;
const MAX_BCD_BYTES = 8;

const ASCII: Doubt = {
  message: "is digits in ASCII, not in BCD, and was read so",
  remedy: "A fieldDecoders module can give it the decoder text or bytes.",
};
const NO_KIND: Doubt = {
  message: "does not start with a usual type of number. If it has none, its first digits are missing",
  remedy: "A fieldDecoders module can give it the decoder tbcd, which reads all its bytes as digits.",
};

/** A short run of threes is as likely to be BCD. */
function isAsciiNumber(bytes: Uint8Array, start: number, end: number): boolean {
  if (end - start < LEAST_ASCII_DIGITS) return false;
  let isAllThrees = end - start <= MAX_BCD_BYTES;
  for (let at = bytes[start] === PLUS ? start + 1 : start; at < end; at++) {
    if (bytes[at] < 0x30 || bytes[at] > 0x39) return false;
    isAllThrees &&= bytes[at] === THREE;
  }
  return !isAllThrees;
}

export function orAscii(write: TextWriter): TextWriter {
  return (from, start, end, to, at) => {
    if (!isAsciiNumber(from, start, end)) return write(from, start, end, to, at);
    const digits = from.subarray(from[start] === PLUS ? start + 1 : start, end);
    to.set(digits, at);
    return at + digits.length;
  };
}

const writeDigits = orAscii(writeTbcd);

const hasPlan = (kind: number, plans: number): boolean => ((plans >> (kind & 15)) & 1) === 1;

/** From `a0` on, a byte cannot be digits. */
function isUsualKind(kind: number): boolean {
  return kind >= 0xa0 || (kind >= 0x80 && hasPlan(kind, USUAL_PLANS));
}

function isPossibleKind(kind: number): boolean {
  const typeOfNumber = (kind >> 4) & 7;
  return isUsualKind(kind) || (hasPlan(kind, KNOWN_PLANS) && typeOfNumber !== 5 && typeOfNumber !== 7);
}

function writeAfterKind(
  from: Uint8Array,
  kind: number,
  start: number,
  end: number,
  to: Uint8Array,
  at: number,
): number {
  if (((kind | 0x80) & 0xf0) !== ALPHANUMERIC) return writeDigits(from, start, end, to, at);
  const text = Buffer.from(readGsmText(from.subarray(start, end)));
  to.set(text, at);
  return at + text.length;
}

/** One byte gives the kind of number, and digits or text follow. */
export const writeAddressString = orAscii((from, start, end, to, at) => {
  if (start === end) return at;
  return isPossibleKind(from[start]) ? writeAfterKind(from, from[start], start + 1, end, to, at) : -1;
});

/** If the top bit of the first byte is clear, another byte precedes the digits. */
export const writeDirectoryNumber = orAscii((from, start, end, to, at) => {
  if (start === end) return at;
  if (from[start] & 0x80) return writeAfterKind(from, from[start], start + 1, end, to, at);
  return from[start + 1] & 0x80
    ? writeAfterKind(from, from[start], start + 2, end, to, at)
    : writeDigits(from, start + 2, end, to, at);
});

export function asciiDoubt(bytes: Uint8Array): Doubt | undefined {
  return isAsciiNumber(bytes, 0, bytes.length) ? ASCII : undefined;
}

export function addressDoubt(bytes: Uint8Array): Doubt | undefined {
  const [kind = BARE_INTERNATIONAL] = bytes;
  if ((kind & 0xf0) === ALPHANUMERIC) return undefined;
  const ascii = asciiDoubt(bytes) ?? asciiDoubt(bytes.subarray(1));
  return ascii ?? (isUsualKind(kind) || kind === BARE_INTERNATIONAL ? undefined : NO_KIND);
}

export function directoryNumberDoubt(bytes: Uint8Array): Doubt | undefined {
  if (bytes.length === 0 || bytes[0] & 0x80) return addressDoubt(bytes);
  // The second byte holds two indicators, with three spare bits between them.
  const hasIndicators = (bytes[1] & 0x9c) === 0x80;
  return asciiDoubt(bytes) ?? asciiDoubt(bytes.subarray(2)) ?? (hasIndicators ? undefined : NO_KIND);
}
