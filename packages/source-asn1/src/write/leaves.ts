// The DER contents of a value that holds no others. Each function gives undefined for a cell that is no such value.
import { valueConverter, type Zone } from "@headrace/core";
import type { Definition, NamedNumbers } from "../model.js";
import { integerContents, oidContents, realContents, textContents } from "../values/encode.js";
import { isMembers, type Cell } from "./cells.js";

const MAX_DIGITS = 160_000;
const MAX_BITS = 2 ** 31;
const DAY_MILLIS = 86_400_000;

const UTC: Zone = () => 0;
const toBoolean = valueConverter("boolean", UTC);
const toDouble = valueConverter("double", UTC);
const toDays = valueConverter("date", UTC);
const toBytes = valueConverter("binary", UTC);

export interface Clock {
  /** For times that name no zone. */
  readonly zone: Zone;
  /** The seconds ahead of UTC at an instant. */
  offsetAt(seconds: number): number;
}

export function leafContents(definition: Definition, cell: Cell, clock: Clock): Uint8Array | undefined {
  const text = typeof cell === "string" ? cell : undefined;
  switch (definition.kind) {
    case "null":
      return toBoolean(cell) === true ? Buffer.alloc(0) : undefined;
    case "boolean": {
      const value = toBoolean(cell);
      return value === undefined ? undefined : Buffer.of(value ? 0xff : 0);
    }
    case "enumerated":
      return wholeContents(definition.items.find(([name]) => name === cell)?.[1] ?? cell);
    case "integer":
      return wholeContents(cell);
    case "real": {
      const value = toDouble(cell) as number | undefined;
      return value === undefined ? undefined : realContents(value);
    }
    case "octets":
      return bytesOf(cell);
    case "bits":
      return bitStringContents(cell, definition.items);
    case "oid":
    case "relativeOid":
      return text === undefined ? undefined : oidContents(text, definition.kind === "relativeOid");
    case "text":
    case "bmpText":
    case "universalText":
      return typeof cell === "object" ? undefined : textContents(String(cell), definition.kind);
    case "date": {
      const days = text === undefined ? undefined : (toDays(text) as number | undefined);
      return days === undefined ? undefined : asText(digitsAt(days * DAY_MILLIS)?.slice(0, 8));
    }
    default:
      return asText(timeText(definition.kind, cell, clock));
  }
}

/** Takes bytes, or hex. */
export function bytesOf(cell: Cell | undefined): Uint8Array | undefined {
  return toBytes(cell) as Uint8Array | undefined;
}

/** Microseconds since 1970. */
export function microsOf(cell: Cell, zone: Zone): bigint | undefined {
  return typeof cell === "string" ? (valueConverter("timestamp", zone)(cell) as bigint | undefined) : undefined;
}

/** YYYYMMDDhhmmss in UTC, for a year of four digits. */
export function digitsAt(millis: number): string | undefined {
  const iso = Math.abs(millis) < 8e15 ? new Date(millis).toISOString() : "";
  return /^\d{4}-/.test(iso) ? iso.replace(/\D/g, "").slice(0, 14) : undefined;
}

function wholeContents(cell: Cell): Buffer | undefined {
  if (typeof cell === "bigint") return integerContents(cell);
  if (typeof cell === "number") return Number.isSafeInteger(cell) ? integerContents(BigInt(cell)) : undefined;
  const [, digits] =
    typeof cell === "string" && cell.length <= MAX_DIGITS ? (/^([+-]?\d+)(?:\.0+)?$/.exec(cell) ?? []) : [];
  return digits === undefined ? undefined : integerContents(BigInt(digits));
}

/** Takes `{ bytes, bits }`, `{ names }`, all three if they agree, or plain bytes. */
function bitStringContents(cell: Cell, items: NamedNumbers): Buffer | undefined {
  const { bytes: given, bits, names } = isMembers(cell) ? cell : { bytes: cell, bits: undefined, names: undefined };
  const named = Array.isArray(names)
    ? names.map((name) => items.find((item) => item[0] === name)?.[1] ?? -1)
    : undefined;
  if (named?.some((bit) => bit < 0 || bit >= MAX_BITS)) return undefined;
  const bytes = given === undefined && named ? bytesWith(named) : bytesOf(given);
  if (!bytes) return undefined;
  let count = Number(given === undefined ? 8 * bytes.length : (bits ?? 8 * bytes.length));
  if (!Number.isInteger(count) || Math.ceil(count / 8) !== bytes.length) return undefined;
  const isSet = (bit: number): boolean => bit < count && (bytes[bit >> 3] & (0x80 >> (bit & 7))) !== 0;
  if (named && items.some(([, bit]) => isSet(bit) !== named.includes(bit))) return undefined;

  while (items.length > 0 && count > 0 && !isSet(count - 1)) count--;
  const contents = Buffer.concat([Buffer.of(-count & 7), bytes.subarray(0, Math.ceil(count / 8))]);
  if (count & 7) contents[contents.length - 1] &= 0xff00 >> (count & 7);
  return contents;
}

function bytesWith(bits: readonly number[]): Buffer {
  const bytes = Buffer.alloc(bits.reduce((size, bit) => Math.max(size, (bit >> 3) + 1), 0));
  for (const bit of bits) bytes[bit >> 3] |= 0x80 >> (bit & 7);
  return bytes;
}

/** Only a GeneralizedTime has fractions of a second, and a DATE-TIME is in local time. */
function timeText(kind: string, cell: Cell, { zone, offsetAt }: Clock): string | undefined {
  const micros = microsOf(cell, zone);
  if (micros === undefined) return undefined;
  const fraction = ((micros % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const seconds = Number((micros - fraction) / 1_000_000n);
  const digits = digitsAt(1000 * (kind === "dateTime" ? seconds + offsetAt(seconds) : seconds));
  if (digits === undefined) return undefined;
  if (kind === "generalizedTime") return `${digits}${`.${String(fraction).padStart(6, "0")}`.replace(/\.?0*$/, "")}Z`;
  if (fraction !== 0n) return undefined;
  if (kind === "utcTime") return digits >= "1950" && digits < "2050" ? `${digits.slice(2)}Z` : undefined;
  if (kind === "timeOfDay") return digits.startsWith("19700101") ? digits.slice(8) : undefined;
  return digits;
}

function asText(text: string | undefined): Buffer | undefined {
  return text === undefined ? undefined : Buffer.from(text);
}
