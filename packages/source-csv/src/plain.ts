// The commonest ways to write values, read straight from bytes. Each gives NaN for anything else, valid or not.
import { epochDay } from "@headrace/core";

export type PlainReader = (bytes: Uint8Array, start: number, end: number) => number;

const [MINUS, DOT, ZERO] = Buffer.from("-.0");
/** Up to this many digits and their power of ten are exact as doubles, so one division rounds rightly. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, exponent) => Number(`1e${exponent}`));

function digits(bytes: Uint8Array, at: number, end: number): number {
  let value = at < end ? 0 : NaN;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

/** With no leading zero, which would mark a code. */
const long: PlainReader = (bytes, start, end) => {
  const first = bytes[start] === MINUS ? start + 1 : start;
  if (end - first > EXACT_DIGITS || (bytes[first] === ZERO && end - first > 1)) return NaN;
  return first > start ? -digits(bytes, first, end) : digits(bytes, first, end);
};

const int: PlainReader = (bytes, start, end) => (end - start <= 9 ? long(bytes, start, end) : NaN);

const double: PlainReader = (bytes, start, end) => {
  let dot = start;
  while (dot < end && bytes[dot] !== DOT) dot++;
  if (dot === end) return long(bytes, start, end);
  if (end - start > EXACT_DIGITS) return NaN;
  const scale = POWERS_OF_TEN[end - dot - 1];
  const value = (Math.abs(long(bytes, start, dot)) * scale + digits(bytes, dot + 1, end)) / scale;
  return bytes[start] === MINUS ? -value : value;
};

const date: PlainReader = (bytes, start, end) => {
  if (end - start !== 10 || bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS) return NaN;
  return (
    epochDay(digits(bytes, start, start + 4), digits(bytes, start + 5, start + 7), digits(bytes, start + 8, end)) ?? NaN
  );
};

const [TRUE, FALSE] = [Buffer.from("true"), Buffer.from("false")];

const boolean: PlainReader = (bytes, start, end) => {
  const word = end - start === TRUE.length ? TRUE : FALSE;
  if (end - start !== word.length) return NaN;
  for (let at = 0; at < word.length; at++) if (bytes[start + at] !== word[at]) return NaN;
  return Number(word === TRUE);
};

export const PLAIN_READERS: Readonly<Partial<Record<string, PlainReader>>> = { int, long, double, date, boolean };
