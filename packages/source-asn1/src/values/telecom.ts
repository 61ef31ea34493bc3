// The value types of 3GPP and GSMA schemas. Those that give text turn bytes into bytes, and make no string.
import { epochDay } from "@headrace/core";
import { firstValue, valuesIn } from "../ber.js";
import { CONTEXT, tagOf } from "../tags.js";

/** Writes the text of `from[start..end)` at `to[at]`. Returns where the text ends, or -1 if the value is invalid. */
export type TextWriter = (from: Uint8Array, start: number, end: number, to: Uint8Array, at: number) => number;

/** No text is longer than this many times its value's bytes, plus as many again for each value. */
export const MAX_GROWTH = 4;

export const TBCD_DIGITS = Buffer.from("0123456789*#abc");
export const BCD_DIGITS = Buffer.from("0123456789abcde");
const FILLER = 15;
const ZERO = 0x30;
const SPACE = 0x20;

/** Filler may only end a number. */
function digitWriter(digits: Uint8Array, firstShift: number): TextWriter {
  return (from, start, end, to, at) => {
    for (; start < end; start++) {
      const first = (from[start] >> firstShift) & 15;
      const second = (from[start] >> (4 - firstShift)) & 15;
      if (first === FILLER) break;
      to[at++] = digits[first];
      if (second === FILLER) {
        start++;
        break;
      }
      to[at++] = digits[second];
    }
    while (start < end) if (from[start++] !== 0xff) return -1;
    return at;
  };
}

/** Two digits to a byte, the low half first. */
export const writeTbcd = digitWriter(TBCD_DIGITS, 0);

/** TAP's digits, the high half first. */
export const writeBcd = digitWriter(BCD_DIGITS, 4);

/** TAP pads text with spaces. Bytes beyond ASCII are taken for Latin-1. */
export const writeTrimmed: TextWriter = (from, start, end, to, at) => {
  while (start < end && from[start] === SPACE) start++;
  while (end > start && from[end - 1] === SPACE) end--;
  for (; start < end; start++) {
    const byte = from[start];
    if (byte >= 0x80) to[at++] = 0xc0 | (byte >> 6);
    to[at++] = byte >= 0x80 ? byte & 0xbf : byte;
  }
  return at;
};

/** The country code, a hyphen, and the network code of two or three digits. */
export const writePlmn: TextWriter = (from, start, end, to, at) => {
  if (end - start !== 3) return -1;
  const third = from[start + 1] >> 4;
  if (bcd(from[start]) < 0 || bcd(from[start + 2]) < 0 || (from[start + 1] & 15) > 9 || (third > 9 && third !== FILLER))
    return -1;
  to[at++] = ZERO + (from[start] & 15);
  to[at++] = ZERO + (from[start] >> 4);
  to[at++] = ZERO + (from[start + 1] & 15);
  to[at++] = 0x2d;
  to[at++] = ZERO + (from[start + 2] & 15);
  to[at++] = ZERO + (from[start + 2] >> 4);
  if (third !== FILLER) to[at++] = ZERO + third;
  return at;
};

/** Four bytes of IPv4, or sixteen of IPv6. */
export const writeIpBytes: TextWriter = (from, start, end, to, at) => {
  if (end - start === 16) return writeAscii(ipv6Text(from.subarray(start, end)), to, at);
  if (end - start !== 4) return -1;
  for (; start < end; start++) {
    const byte = from[start];
    if (byte > 99) to[at++] = ZERO + ((byte / 100) | 0);
    if (byte > 9) to[at++] = ZERO + (((byte / 10) | 0) % 10);
    to[at++] = ZERO + (byte % 10);
    to[at++] = 0x2e;
  }
  return at - 1;
};

/** Takes the whole encoding of an IPAddress, whose tag tells which of five forms it has. */
export const writeIpAddress: TextWriter = (from, start, end, to, at) => {
  if (from[start] === 0x80 && end - start === 6) return writeIpBytes(from, start + 2, end, to, at);
  const { tag, contents, constructed } = firstValue(from.subarray(start, end))!;
  if (tag !== tagOf(CONTEXT, 4)) {
    const write = tag === tagOf(CONTEXT, 0) || tag === tagOf(CONTEXT, 1) ? writeIpBytes : writeTrimmed;
    return constructed ? -1 : write(contents, 0, contents.length, to, at);
  }
  const [address, prefix] = valuesIn(contents);
  if (address?.contents.length !== 16 || (prefix && prefix.contents.length > 2)) return -1;
  return writeAscii(`${ipv6Text(address.contents)}/${prefix?.contents.at(-1) ?? 64}`, to, at);
};

/** RFC 5952: lower case, with the first longest run of zero groups left out. */
function ipv6Text(bytes: Uint8Array): string {
  const groups = Array.from({ length: 8 }, (_, index) =>
    ((bytes[2 * index] << 8) | bytes[2 * index + 1]).toString(16),
  ).join(":");
  const [longest] = [...groups.matchAll(/(?:^|:)0(?::0)+(?::|$)/g)].sort(
    (a, b) => b[0].replaceAll(":", "").length - a[0].replaceAll(":", "").length,
  );
  return longest ? `${groups.slice(0, longest.index)}::${groups.slice(longest.index + longest[0].length)}` : groups;
}

function writeAscii(text: string, to: Uint8Array, at: number): number {
  for (let index = 0; index < text.length; index++) to[at++] = text.charCodeAt(index);
  return at;
}

/** A 3GPP TimeStamp, in milliseconds since 1970. Its years are 2000 to 2099. */
export function readTimeStamp(bytes: Uint8Array): number | undefined {
  const sign = bytes[6] === 0x2b ? 1 : bytes[6] === 0x2d ? -1 : NaN;
  const [year, month, day, , , second] = Array.from(bytes.subarray(0, 6), bcd);
  if (bytes.length !== 9 || year < 0 || second < 0 || second > 59) return undefined;
  const total = (epochDay(2000 + year, month, day) ?? NaN) * 1440 + minutes(bytes, 3) - sign * minutes(bytes, 7);
  return Number.isNaN(total) ? undefined : (total * 60 + second) * 1000;
}

function minutes(bytes: Uint8Array, at: number): number {
  const hour = bcd(bytes[at]);
  const minute = bcd(bytes[at + 1]);
  return hour >= 0 && hour < 24 && minute >= 0 && minute < 60 ? hour * 60 + minute : NaN;
}

function bcd(byte: number): number {
  return byte < 0xa0 && (byte & 15) < 10 ? (byte >> 4) * 10 + (byte & 15) : -1;
}
