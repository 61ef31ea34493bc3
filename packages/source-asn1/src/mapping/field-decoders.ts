import { HeadraceError, quoted, suggest, toSchema, type DataType } from "@headrace/core";
import { startTags, type Model, type Use } from "../model.js";
import { CONTEXT, tagOf } from "../tags.js";
import * as numbers from "../values/numbers.js";
import * as telecom from "../values/telecom.js";
import { byValue, BYTES, TEXT, TIME_STAMP, type Leaf } from "./leaves.js";

const written = (write: telecom.TextWriter, fill?: Leaf["fill"]): Leaf => ({
  type: "string",
  collect: "contents",
  fill,
  by: "writer",
  write,
});

export type BuiltIn =
  "tbcd" | "bcd" | "addressString" | "directoryNumber" | "plmn" | "ip" | "trimmedText" | "text" | "timeStamp" | "bytes";

const BUILT_IN: Readonly<Record<BuiltIn, Leaf>> = {
  tbcd: { ...written(numbers.orAscii(telecom.writeTbcd), "tbcd"), doubt: numbers.asciiDoubt },
  bcd: { ...written(numbers.orAscii(telecom.writeBcd), "bcd"), doubt: numbers.asciiDoubt },
  addressString: { ...written(numbers.writeAddressString, "address"), doubt: numbers.addressDoubt },
  directoryNumber: { ...written(numbers.writeDirectoryNumber, "address"), doubt: numbers.directoryNumberDoubt },
  plmn: written(telecom.writePlmn),
  ip: written(telecom.writeIpBytes),
  trimmedText: written(telecom.writeTrimmed),
  text: TEXT,
  timeStamp: TIME_STAMP,
  bytes: BYTES,
};

/**
 * Turns a value's bytes into a cell: the contents of a primitive, or the whole encoding of anything else. It is a
 * built-in decoder's name, a function that gives text, or a function with its column's type.
 */
export type FieldDecoder =
  | BuiltIn
  | ((bytes: Uint8Array) => string | null)
  | { readonly type: DataType | string; decode(bytes: Uint8Array): unknown };

/** What a `fieldDecoders` module exports: decoders by type name, or by path from the row. */
export type FieldDecoders = Readonly<Record<string, FieldDecoder>>;

const TELECOM_TYPES = new Map<string, BuiltIn>(
  Object.entries({
    tbcd: "TBCD-STRING TBCD-String TBCDString IMSI IMEI",
    bcd: "BCDString",
    addressString: "AddressString ISDN-AddressString MSISDN",
    directoryNumber: "BCDDirectoryNumber",
    plmn: "PLMN-Id PLMN-ID",
    ip: "IPBinV4Address IPBinV6Address",
    trimmedText: "AsciiString NumberString HexString Currency",
    timeStamp: "TimeStamp",
  }).flatMap(([decoder, names]) => names.split(" ").map((name) => [name, decoder as BuiltIn] as const)),
);

/** In S1AP and its kin this is a TBCD-STRING by name, but may have filler in the middle. */
const RADIO_PLMN = /^PLMN-?identity$/i;

const IP_ADDRESS: Leaf = { ...written(telecom.writeIpAddress, "ipv4"), collect: "encoding" };
const IP_TAGS = [0, 1, 2, 3, 4].map((number) => tagOf(CONTEXT, number));

/** Families use the same names for different layouts, so the name nearest the base decides. */
export function telecomTypeOf(model: Model, use: Use): BuiltIn | "ipAddress" | undefined {
  const { kind } = model.definitions[use.definition];
  if (kind === "choice" && use.names.at(-1) === "IPAddress" && isStandardAddress(model, use)) return "ipAddress";
  if (model.tagless && use.names.some((name) => RADIO_PLMN.test(name))) return undefined;
  const name = kind === "octets" ? use.names.findLast((candidate) => TELECOM_TYPES.has(candidate)) : undefined;
  return name === undefined ? undefined : TELECOM_TYPES.get(name);
}

export function telecomLeaf(model: Model, use: Use): Leaf | undefined {
  const type = telecomTypeOf(model, use);
  return type === "ipAddress" ? IP_ADDRESS : type && BUILT_IN[type];
}

function isStandardAddress(model: Model, use: Use): boolean {
  return startTags(model, { ...use, tags: [] }).every((tag) => IP_TAGS.includes(tag));
}

/** Checks a module's decoders, and makes leaves of them. */
export function userLeaves(exported: unknown): Map<string, Leaf> {
  if (typeof exported !== "object" || exported === null) {
    throw new HeadraceError(
      "PLUGIN_FAILED",
      "A fieldDecoders module must export an object that maps type names or field paths to decoders.",
    );
  }
  return new Map(Object.entries(exported as FieldDecoders).map(([key, decoder]) => [key, userLeaf(key, decoder)]));
}

function userLeaf(key: string, decoder: FieldDecoder): Leaf {
  if (typeof decoder === "string" && Object.hasOwn(BUILT_IN, decoder)) return BUILT_IN[decoder];
  const given = typeof decoder === "function" ? { type: "string", decode: decoder } : decoder;
  if (typeof given !== "object" || typeof given?.decode !== "function") {
    const hint = suggest(String(decoder), Object.keys(BUILT_IN));
    throw new HeadraceError(
      "PLUGIN_FAILED",
      `The field decoder for ${quoted(key)} must be a function, { type, decode }, or a built-in's name. ${hint}`,
    );
  }
  const { type } = toSchema(
    typeof given.type === "string"
      ? `value ${given.type}`
      : { fields: [{ name: key, type: given.type, nullable: true }] },
  ).fields[0];
  return byValue(type, (bytes) => {
    try {
      return given.decode(Buffer.from(bytes)) ?? null;
    } catch (cause) {
      throw new Error(`the field decoder for ${quoted(key)} threw: ${(cause as Error)?.message ?? cause}`, { cause });
    }
  });
}
