import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { suggest } from "../support/suggest.js";
import { checkSchema, MAX_DEPTH, tooDeep } from "./check.js";
import { fromSparkSchema, isSparkSchema, parseSchemaJson, type SparkSchema } from "./spark-json.js";
import { SCALAR_TYPES, type DataType, type Field, type ScalarType, type Schema } from "./types.js";

const SCALARS = new Map<string, ScalarType>([
  ...SCALAR_TYPES.map((type) => [type, type] as const),
  ["tinyint", "byte"],
  ["smallint", "short"],
  ["integer", "int"],
  ["bigint", "long"],
  ["real", "float"],
]);

/** Bounded, since an endless repeat overflows the stack of the regular expression engine. */
const NAME = /`((?:[^`]|``){0,100000})`|([\p{L}\p{N}_]{1,100000})/uy;

const ESCAPE = /\\(?:u([\da-f]{4})|([nrt\\]))/g;
const SHORT_ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", "\\": "\\" };

/** A schema, DDL text such as `id long not null, tags array<string>`, or Spark's JSON as text or as an object. */
export type SchemaLike = Schema | SparkSchema | string;

/**
 * Checks a schema in any of its forms.
 * @example toSchema("src string, dpt int").fields[1].type; // "int"
 */
export function toSchema(schema: SchemaLike): Schema {
  if (typeof schema !== "string")
    return checkSchema(isSparkSchema(schema) ? fromSparkSchema(schema, parseType) : schema);
  return toSchema(/^\s*\{/.test(schema) ? parseSchemaJson(schema) : new DdlParser(schema).schema());
}

/** Reads one type's DDL text, such as `array<int>`. */
export function parseType(text: string): DataType {
  return new DdlParser(text).loneType();
}

function unescape(_: string, hex: string | undefined, letter: string): string {
  return hex === undefined ? SHORT_ESCAPES[letter] : String.fromCharCode(Number.parseInt(hex, 16));
}

class DdlParser {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  schema(): Schema {
    const fields = this.#take(/struct\s*</iy) ? this.#structFields(0) : this.#fields(0);
    this.#expect(/$/y, "a comma or the end");
    return { fields };
  }

  loneType(): DataType {
    const type = this.#type(0);
    this.#expect(/$/y, "the end");
    return type;
  }

  #structFields(depth: number): Field[] {
    if (this.#take(/>/y)) return [];
    const fields = this.#fields(depth);
    this.#expect(/>/y, 'a comma or ">"');
    return fields;
  }

  #fields(depth: number): Field[] {
    const fields: Field[] = [];
    do {
      const name = this.#name();
      this.#take(/:/y);
      const type = this.#type(depth);
      fields.push({ name, type, nullable: !this.#take(/not\s+null\b/iy) });
    } while (this.#take(/,/y));
    return fields;
  }

  /** After an `e`, a name in backticks has escapes, as in e`a\u001bb`. */
  #name(): string {
    const hasEscapes = this.#take(/e(?=`)/y) !== null;
    const [, ticked, plain] = this.#expect(NAME, "a field name");
    const name = plain ?? ticked.replaceAll("``", "`");
    return hasEscapes ? name.replace(ESCAPE, unescape) : name;
  }

  #type(depth: number): DataType {
    if (depth > MAX_DEPTH) throw tooDeep();
    const word = this.#expect(/\w+/y, "a type (put names with other characters in backticks)")[0].toLowerCase();
    switch (word) {
      case "array": {
        this.#expect(/</y, '"<"');
        const element = this.#type(depth + 1);
        this.#expect(/>/y, '">"');
        return { kind: "array", element };
      }
      case "struct":
        this.#expect(/</y, '"<"');
        return { kind: "struct", fields: this.#structFields(depth + 1) };
      case "decimal":
      case "numeric": {
        const [, precision = "10", scale = "0"] = this.#take(/\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)/y) ?? [];
        return { kind: "decimal", precision: Number(precision), scale: Number(scale) };
      }
      case "varchar":
      case "char":
        this.#take(/\(\s*\d+\s*\)/y);
        return "string";
    }
    const scalar = SCALARS.get(word);
    if (scalar) return scalar;
    this.#at -= word.length;
    throw this.#error(
      `unknown type ${quoted(word)}. ${suggest(word, [...SCALARS.keys(), "decimal", "array", "struct"])}`,
    );
  }

  #take(token: RegExp): RegExpExecArray | null {
    while (/\s/.test(this.#text.charAt(this.#at))) this.#at++;
    token.lastIndex = this.#at;
    const match = token.exec(this.#text);
    if (match) this.#at = token.lastIndex;
    return match;
  }

  #expect(token: RegExp, what: string): RegExpExecArray {
    const match = this.#take(token);
    if (match) return match;
    const rest = this.#text.slice(this.#at);
    throw this.#error(`expected ${what}, found ${rest ? quoted(rest) : "the end"}.`);
  }

  #error(message: string): HeadraceError {
    return new HeadraceError("INVALID_SCHEMA", `Invalid schema at character ${this.#at + 1}: ${message}`);
  }
}
