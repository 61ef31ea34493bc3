// The bytes of telecom values, from the text that they are read as. Each function gives undefined for other text.
import { isIPv4, isIPv6 } from "node:net";
import { tlv } from "../ber-writer.js";
import { ALPHANUMERIC } from "../constants.js";
import type { BuiltIn } from "../mapping/field-decoders.js";
import { CONTEXT, tagOf, universal } from "../tags.js";
import { integerContents } from "../values/encode.js";
import { gsmBytes } from "../values/gsm.js";
import { BCD_DIGITS, TBCD_DIGITS } from "../values/telecom.js";
import { digitsAt, microsOf, type Clock } from "./leaves.js";

/** A number's kind is not read, so all are written as international, in E.164. */
const INTERNATIONAL = 0x91;
const FILLER = 15;
const USUAL_PREFIX = 64;

export function telecomBytes(type: BuiltIn, text: string, clock: Clock): Uint8Array | undefined {
  switch (type) {
    case "tbcd":
      return digitBytes(text, TBCD_DIGITS, 0);
    case "bcd":
      return digitBytes(text, BCD_DIGITS, 4);
    case "addressString":
    case "directoryNumber":
      return addressBytes(text);
    case "plmn":
      return plmnBytes(text);
    case "ip":
      return ipBytes(text);
    case "timeStamp":
      return timeStampBytes(text, clock);
    default:
      return /[\u0100-\uffff]/.test(text) ? undefined : Buffer.from(text, "latin1");
  }
}

/** The whole encoding of an IPAddress, in a binary form if its CHOICE has one among `tags`. */
export function ipAddressEncoding(text: string, tags: readonly number[]): Buffer | undefined {
  const [, address, prefix] = /^([^/]*)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const bytes = ipBytes(address ?? "");
  if (!bytes) return undefined;
  const family = bytes.length === 4 ? 0 : 1;
  const inForm = (number: number, contents: Uint8Array, constructed = false): Buffer | undefined =>
    tags.includes(tagOf(CONTEXT, number)) ? tlv(tagOf(CONTEXT, number), constructed, contents) : undefined;
  if (prefix === undefined) return inForm(family, bytes) ?? inForm(2 + family, Buffer.from(text));
  if (family === 0 || Number(prefix) > 128) return undefined;
  const length = Number(prefix) === USUAL_PREFIX ? [] : [tlv(universal(2), false, integerContents(BigInt(prefix)))];
  return inForm(4, Buffer.concat([tlv(universal(4), false, bytes), ...length]), true);
}

function digitBytes(text: string, digits: Buffer, firstShift: number): Buffer | undefined {
  const bytes = Buffer.alloc(Math.ceil(text.length / 2));
  for (let at = 0; at < 2 * bytes.length; at++) {
    const half = at < text.length ? digits.indexOf(text[at]) : FILLER;
    if (half < 0) return undefined;
    bytes[at >> 1] |= half << (at % 2 === 0 ? firstShift : 4 - firstShift);
  }
  return bytes;
}

function addressBytes(text: string): Buffer | undefined {
  const digits = digitBytes(text.replace(/^\+(?=\d)/, ""), TBCD_DIGITS, 0);
  const rest = digits ?? gsmBytes(text);
  return rest && Buffer.concat([Buffer.of(digits ? INTERNATIONAL : ALPHANUMERIC), rest]);
}

function plmnBytes(text: string): Buffer | undefined {
  const [, country, network, third] = /^(\d{3})-(\d\d)(\d)?$/.exec(text) ?? [];
  if (country === undefined) return undefined;
  return Buffer.from(`${country[1]}${country[0]}${third ?? "f"}${country[2]}${network[1]}${network[0]}`, "hex");
}

function ipBytes(text: string): Buffer | undefined {
  if (isIPv4(text)) return Buffer.from(text.split(".").map(Number));
  if (!isIPv6(text) || text.includes("%")) return undefined;
  const groupBytes = (group: string): Buffer =>
    group.includes(".") ? ipBytes(group)! : Buffer.from(group.padStart(4, "0"), "hex");
  const [front, back = Buffer.alloc(0)] = text
    .split("::")
    .map((part) => Buffer.concat(part.split(":").filter(Boolean).map(groupBytes)));
  return Buffer.concat([front, Buffer.alloc(16 - front.length - back.length), back]);
}

function timeStampBytes(text: string, { zone, offsetAt }: Clock): Buffer | undefined {
  const micros = microsOf(text, zone);
  if (micros === undefined || micros % 1_000_000n !== 0n) return undefined;
  const seconds = Number(micros / 1_000_000n);
  const minutes = Math.trunc(offsetAt(seconds) / 60);
  const digits = digitsAt(1000 * (seconds + 60 * minutes));
  if (!digits?.startsWith("20")) return undefined;
  const offset = digitsAt(60_000 * Math.abs(minutes))!.slice(8, 12);
  return Buffer.from(`${digits.slice(2)}${minutes < 0 ? "2d" : "2b"}${offset}`, "hex");
}
