// The contents of the universal types, as X.690 lays them out. Each function gives undefined for invalid contents.
import { isUtf8 } from "node:buffer";
import { epochMicros, fixedOffset, type Zone } from "@headrace/core";
import type { NamedNumbers } from "../model.js";

/** Turning a longer INTEGER into digits would take unreasonably long. */
const MAX_INTEGER_BYTES = 1 << 16;

export function readInteger(contents: Buffer): bigint | undefined {
  if (contents.length === 0 || contents.length > MAX_INTEGER_BYTES) return undefined;
  if (contents.length <= 6) return BigInt(contents.readIntBE(0, contents.length));
  return BigInt.asIntN(8 * contents.length, BigInt(`0x${contents.toString("hex")}`));
}

export function readReal(contents: Buffer): number | undefined {
  if (contents.length === 0) return 0;
  const [first] = contents;
  if (first < 0x40) {
    const text = contents.toString("latin1", 1).trim().replace(",", ".");
    return first >= 1 && first <= 3 && /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : undefined;
  }
  if (first < 0x80) return [Infinity, -Infinity, NaN, -0][first - 0x40];
  const bitsPerDigit = [1, 3, 4][(first >> 4) & 3];
  const [start, size] = (first & 3) === 3 ? [2, contents[1]] : [1, (first & 3) + 1];
  const exponent = readInteger(contents.subarray(start, start + size));
  const digits = contents.subarray(start + size);
  if (bitsPerDigit === undefined || exponent === undefined || digits.length === 0 || digits.length > 100)
    return undefined;
  const power = Math.max(-4000, Math.min(2000, Number(exponent) * bitsPerDigit + ((first >> 2) & 3)));
  // In two steps, because the power alone may be out of range where the product is not.
  const value = Number(BigInt(`0x${digits.toString("hex")}`)) * 2 ** (power >> 1) * 2 ** (power - (power >> 1));
  return Number.isFinite(value) ? (first & 0x40 ? -value : value) : undefined;
}

export function readOid(contents: Buffer, relative = false): string | undefined {
  if (contents.length === 0 || contents.length > 4096 || contents.at(-1)! >= 0x80) return undefined;
  const arcs: bigint[] = [];
  let arc = 0n;
  for (const byte of contents) {
    arc = (arc << 7n) | BigInt(byte & 0x7f);
    if (byte >= 0x80) continue;
    arcs.push(arc);
    arc = 0n;
  }
  if (relative) return arcs.join(".");
  const top = arcs[0] < 80n ? arcs[0] / 40n : 2n;
  return [top, arcs[0] - top * 40n, ...arcs.slice(1)].join(".");
}

export interface Bits {
  readonly bytes: Uint8Array;
  readonly bits: number;
  readonly names?: readonly string[];
}

export function readBits(contents: Buffer, items: NamedNumbers): Bits | undefined {
  const [unused = 0] = contents;
  const bytes = contents.subarray(1);
  const bits = 8 * bytes.length - unused;
  if (unused > 7 || bits < 0) return undefined;
  if (items.length === 0) return { bytes, bits };
  return {
    bytes,
    bits,
    names: items.filter(([, bit]) => bit < bits && bytes[bit >> 3] & (0x80 >> (bit & 7))).map(([name]) => name),
  };
}

/** Whatever its type says, 8-bit text is in practice UTF-8 or Latin-1. */
export function readText(contents: Buffer): string {
  return contents.toString(isUtf8(contents) ? "utf8" : "latin1");
}

/** UTF-16 after its byte-order mark. Undefined if there is no such mark. */
export function readMarkedText(bytes: Uint8Array): string | undefined {
  const mark = Buffer.from(bytes.subarray(0, 2)).toString("hex");
  if (mark !== "fffe" && mark !== "feff") return undefined;
  return new TextDecoder(mark === "fffe" ? "utf-16le" : "utf-16be").decode(bytes);
}

export function readBmpText(contents: Buffer): string | undefined {
  return contents.length % 2 === 0 ? Buffer.from(contents).swap16().toString("utf16le") : undefined;
}

export function readUniversalText(contents: Buffer): string | undefined {
  if (contents.length % 4 !== 0) return undefined;
  const points = Array.from({ length: contents.length / 4 }, (_, index) => contents.readUInt32BE(4 * index));
  return points.every((point) => point <= 0x10ffff)
    ? points.map((point) => String.fromCodePoint(point)).join("")
    : undefined;
}

const GENERALIZED =
  /^(\d{4})-?(\d\d)-?(\d\d)T?(\d\d)(?::?(\d\d)(?::?(\d\d))?)?(?:[.,](\d{1,30}))?(Z|[+-]\d\d(?::?\d\d)?)?$/;

/** Microseconds since 1970. A time with no zone is in `local`. It also reads DATE-TIME. */
export function readGeneralizedTime(text: string, local: Zone): bigint | undefined {
  const [, year, month, day, hour, minute, second, fraction = "0", zone] = GENERALIZED.exec(text) ?? [];
  const offset = zone === undefined ? undefined : fixedOffset(zone);
  if (year === undefined || (zone !== undefined && offset === undefined)) return undefined;
  const time = { year: +year, month: +month, day: +day, hour: +hour, minute: +(minute ?? 0), second: +(second ?? 0) };
  const whole = epochMicros(time, offset === undefined ? local : () => offset);
  // The fraction is of the last unit that is given.
  const unit = second ? 1_000_000n : minute ? 60_000_000n : 3_600_000_000n;
  return whole === undefined ? undefined : whole + (BigInt(fraction) * unit) / 10n ** BigInt(fraction.length);
}

/** As in certificates, the years 50 to 99 are in the twentieth century. */
export function readUtcTime(text: string, local: Zone): bigint | undefined {
  return /^\d{10}(\d\d)?(Z|[+-]\d{4})?$/.test(text)
    ? readGeneralizedTime((text < "50" ? "20" : "19") + text, local)
    : undefined;
}

/** The time on 1 January 1970, in UTC. */
export function readTimeOfDay(text: string): bigint | undefined {
  return readGeneralizedTime(`19700101${text}`, () => 0);
}

export function readDate(text: string): string {
  return text.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
}
