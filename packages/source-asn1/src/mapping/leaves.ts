import { field, type DataType, type DecimalType, type ScalarType, type Zone } from "@headrace/core";
import { firstValue } from "../ber.js";
import type { Fill } from "../decode/kernel.js";
import type { Range } from "../limits.js";
import type { Definition, NamedNumbers, Use } from "../model.js";
import { universal } from "../tags.js";
import * as standard from "../values/standard.js";
import { readTimeStamp, type TextWriter } from "../values/telecom.js";

/** Which bytes of a value the kernel collects: its contents, joined if they may be in segments, or its whole encoding. */
export type Collect = "primitive" | "contents" | "bits" | "encoding";

export interface Doubt {
  /** It follows the value's bytes and place. */
  readonly message: string;
  readonly remedy: string;
}

/** A value that the kernel does not look into, and how its bytes become a column. */
export type Leaf = {
  readonly type: DataType;
  readonly collect: Collect;
  /** The kernel's own way, which serves unless a column holds an unusual value. */
  readonly fill?: Fill;
  /** Set for an INTEGER whose negative values the kernel must leave to `read`. */
  readonly isUnsigned?: boolean;
  /** Set for a BIT STRING without names, which is converted a column at a time. */
  readonly isPlainBits?: boolean;
  /** Says what was guessed, for a valid value that does not have its standard form. */
  readonly doubt?: (bytes: Buffer) => Doubt | undefined;
} & (
  | { readonly by: "text" }
  | { readonly by: "writer"; readonly write: TextWriter }
  /** `read` gives undefined for an invalid value. */
  | { readonly by: "value"; readonly read: (bytes: Buffer) => unknown }
  | { readonly by: "json"; readonly use: Use }
);

export type IntegerWidth = "int" | "long" | "text";

export const BYTES: Leaf = byValue("binary", (bytes) => bytes, "contents", "bytes");
export const TEXT: Leaf = { type: "string", collect: "contents", by: "text" };
export const TIME_STAMP: Leaf = byValue("timestamp", readTimeStamp, "contents", "timeStamp");
const BOOLEAN = byValue(
  "boolean",
  (bytes) => (bytes.length === 1 ? bytes[0] !== 0 : undefined),
  "primitive",
  "boolean",
);
const NULL = byValue("boolean", (bytes) => bytes.length === 0 || undefined, "primitive", "null");

export function byValue(
  type: DataType,
  read: (bytes: Buffer) => unknown,
  collect: Collect = "contents",
  fill?: Fill,
): Leaf {
  return { type, collect, fill, by: "value", read };
}

export function integerLeaf(width: IntegerWidth, range?: Range): Leaf {
  const [type, fill] = width === "text" ? (["string", undefined] as const) : [width, width];
  if (!range || range.extensible || range.low < 0) return byValue(type, standard.readInteger, "primitive", fill);
  // Many encoders leave out the zero that keeps a large number from being negative.
  const unsigned = (bytes: Buffer): bigint | undefined => {
    const signed = bytes[0] >= 0x80 ? standard.readInteger(bytes) : undefined;
    const value = signed && BigInt.asUintN(8 * bytes.length, signed);
    return value !== undefined && range.has(value) ? value : undefined;
  };
  const doubt = (bytes: Buffer): Doubt | undefined =>
    unsigned(bytes) === undefined
      ? undefined
      : {
          message: `is negative in BER, but its range is ${range}, so it was read as unsigned`,
          remedy: "Its encoder left out a leading zero. strict=true makes such records malformed.",
        };
  const read = (bytes: Buffer): bigint | undefined => unsigned(bytes) ?? standard.readInteger(bytes);
  return { ...byValue(type, read, "primitive", fill), isUnsigned: true, doubt };
}

/** A number that has no name, as later versions of a schema bring, keeps its digits. */
function enumeratedLeaf(items: NamedNumbers): Leaf {
  const read = (bytes: Buffer): unknown => {
    const number = standard.readInteger(bytes);
    return items.find(([, value]) => value === Number(number))?.[0] ?? number;
  };
  return byValue("string", read, "primitive", items);
}

/** The leaf for a definition that holds no others. `zone` is for times that name none. */
export function standardLeaf(definition: Definition, zone: Zone): Leaf | undefined {
  const ofText = (type: DataType, read: (text: string, local: Zone) => unknown): Leaf =>
    byValue(type, (bytes) => read(bytes.toString("latin1"), zone));
  switch (definition.kind) {
    case "integer":
      return integerLeaf("text");
    case "boolean":
      return BOOLEAN;
    case "null":
      return NULL;
    case "octets":
      return BYTES;
    case "open":
      return { ...BYTES, collect: "encoding" };
    case "text":
      return TEXT;
    case "enumerated":
      return enumeratedLeaf(definition.items);
    case "bits":
      return bitsLeaf(definition.items);
    case "real":
      return byValue("double", standard.readReal);
    case "oid":
    case "relativeOid":
      return byValue("string", (bytes) => standard.readOid(bytes, definition.kind === "relativeOid"));
    case "bmpText":
      return byValue("string", standard.readBmpText);
    case "universalText":
      return byValue("string", standard.readUniversalText);
    case "utcTime":
      return ofText("timestamp", standard.readUtcTime);
    case "generalizedTime":
    case "dateTime":
      return ofText("timestamp", standard.readGeneralizedTime);
    case "timeOfDay":
      return ofText("timestamp", standard.readTimeOfDay);
    case "date":
      return ofText("date", standard.readDate);
    case "column":
      return columnLeaf(definition.type, zone);
    default:
      return undefined;
  }
}

function bitsLeaf(items: NamedNumbers): Leaf {
  const names = items.length > 0 ? [field("names", { kind: "array", element: "string" })] : [];
  const leaf = byValue(
    { kind: "struct", fields: [field("bytes", "binary"), field("bits", "int"), ...names] },
    (bytes) => standard.readBits(bytes, items),
    "bits",
  );
  return { ...leaf, isPlainBits: items.length === 0 };
}

/** A field that is decoded by position. Where one column type has several encodings, a universal tag says which. */
function columnLeaf(type: ScalarType | DecimalType, zone: Zone): Leaf {
  if (type === "int" || type === "long") return integerLeaf(type);
  if (type === "boolean") return BOOLEAN;
  if (type === "binary") return BYTES;
  return byValue(type, (encoding) => readAs(type, encoding, zone), "encoding");
}

function readAs(type: ScalarType | DecimalType, encoding: Buffer, zone: Zone): unknown {
  const { tag, constructed, contents: view } = firstValue(encoding)!;
  const contents = Buffer.from(view.buffer, view.byteOffset, view.length);
  if (constructed) return undefined;
  const is = (number: number): boolean => tag === universal(number);
  if (type === "string") {
    if (is(2) || is(10)) return standard.readInteger(contents);
    if (is(6)) return standard.readOid(contents);
    return is(30)
      ? standard.readBmpText(contents)
      : is(28)
        ? standard.readUniversalText(contents)
        : standard.readText(contents);
  }
  if (type === "float" || type === "double")
    return is(2) ? standard.readInteger(contents) : standard.readReal(contents);
  if (type !== "date" && type !== "timestamp")
    return is(9) ? standard.readReal(contents) : standard.readInteger(contents);
  const text = contents.toString("latin1");
  if (type === "date") return standard.readDate(text);
  if (is(23) || (!is(24) && /^\d{12}[Z+-]/.test(text))) return standard.readUtcTime(text, zone);
  if (/^\d\d:?\d\d:?\d\d$/.test(text)) return standard.readTimeOfDay(text);
  return readTimeStamp(contents) ?? standard.readGeneralizedTime(text, zone);
}
