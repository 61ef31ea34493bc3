import type { DecimalType, ScalarType } from "@headrace/core";

export type CastType = ScalarType | DecimalType;

/** A field's name, or an index into an array. */
export type PathPart = string | number;

export interface Statement {
  /** Starts with a name. */
  readonly path: readonly PathPart[];
  /** `$` makes an output column, and `@` explodes. */
  readonly operator: "$" | "@";
  readonly alias: string;
  /** Without one, a value keeps its own type. */
  readonly type?: CastType;
  readonly line: number;
}

/** A compiled program. It is plain JSON, and fits any DataFrame. */
export interface Dsl {
  readonly statements: readonly Statement[];
}

export const TYPE_NAMES: Readonly<Record<string, ScalarType>> = {
  BinaryType: "binary",
  BooleanType: "boolean",
  ByteType: "byte",
  DateType: "date",
  DoubleType: "double",
  FloatType: "float",
  IntegerType: "int",
  LongType: "long",
  ShortType: "short",
  StringType: "string",
  TimestampType: "timestamp",
};

export const PLAIN_NAME = /[\p{L}\p{N}_]{1,100000}/uy;
const ESCAPES: Readonly<Record<string, string>> = { "\n": "n", "\r": "r", "\t": "t" };

/** A name as a program must write it. In a path, a dot within backticks still separates, unless it is escaped. */
export function nameText(name: string, inPath: boolean): string {
  if (/^[\p{L}\p{N}_]+$/u.test(name)) return name;
  const escape = (char: string): string =>
    /[\\`.]/.test(char) ? char : (ESCAPES[char] ?? `u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `\`${name.replace(/[\\`.\p{Cc}\p{Bidi_Control}]/gu, (char) => (char === "." && !inPath ? char : `\\${escape(char)}`))}\``;
}

export function unescapeName(text: string): string {
  return text.replace(/\\(u[\da-f]{4}|[^])/g, (_, code: string) =>
    code.length > 1
      ? String.fromCharCode(parseInt(code.slice(1), 16))
      : (Object.keys(ESCAPES).find((char) => ESCAPES[char] === code) ?? code),
  );
}

export function pathText(path: readonly PathPart[]): string {
  return path
    .map((part, index) => (typeof part === "number" ? `[${part}]` : (index > 0 ? "." : "") + nameText(part, true)))
    .join("");
}

export function typeText(type: CastType): string {
  return typeof type === "object"
    ? `DecimalType(${type.precision},${type.scale})`
    : Object.keys(TYPE_NAMES).find((name) => TYPE_NAMES[name] === type)!;
}
