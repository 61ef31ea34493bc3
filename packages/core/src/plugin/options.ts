import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { suggest } from "../support/suggest.js";
import type { TObject, TSchema } from "./typebox.js";

export type Options = Readonly<Record<string, unknown>>;

/** The keywords of an option's schema that core reads. The last three are ours, the others JSON Schema's. */
export interface OptionSchema {
  readonly type?: string;
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly { readonly const?: unknown }[];
  readonly items?: OptionSchema;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly default?: unknown;
  readonly description?: string;
  /** Other names for the option. */
  readonly aliases?: readonly string[];
  /** Keeps the value out of errors and `explain()`. */
  readonly secret?: boolean;
  /** It says how records lie in files, so `df.parse` refuses it. */
  readonly filesOnly?: boolean;
}

/** The options of several schemas as one. Where two name the same option, the first counts. */
export class OptionSet {
  readonly #schemas = new Map<string, OptionSchema>();
  readonly #required = new Set<string>();
  readonly #spellings = new Map<string, string>();

  constructor(...objects: readonly (TObject | undefined)[]) {
    for (const object of objects) {
      for (const [name, schema] of Object.entries<OptionSchema>(object?.properties ?? {})) {
        if (this.#schemas.has(name)) continue;
        this.#schemas.set(name, schema);
        if ((object?.required as readonly string[] | undefined)?.includes(name)) this.#required.add(name);
        for (const spelling of [name, ...(schema.aliases ?? [])]) this.#spellings.set(spelling.toLowerCase(), name);
      }
    }
  }

  /** Matches names in any case, converts values given as text, checks them, and fills in defaults. Null is unset. */
  async parse(given: Options, owner: string): Promise<Options> {
    const parsed = new Map<string, unknown>();
    for (const [spelling, value] of Object.entries(given)) {
      const name = this.#spellings.get(spelling.toLowerCase());
      if (name === undefined)
        throw invalid(`${owner} has no option ${quoted(spelling)}. ${suggest(spelling, [...this.#schemas.keys()])}`);
      if (value !== undefined && value !== null)
        parsed.set(name, await checkValue(name, this.#schemas.get(name)!, value));
    }
    for (const [name, schema] of this.#schemas) {
      if (parsed.has(name)) continue;
      if (schema.default !== undefined) parsed.set(name, schema.default);
      else if (this.#required.has(name))
        throw invalid(`${owner} needs the option "${name}". ${schema.description ?? ""}`);
    }
    return Object.fromEntries(parsed);
  }

  /** Those of the given options that this set has. */
  known(given: Options): Options {
    return Object.fromEntries(Object.entries(given).filter(([name]) => this.#spellings.has(name.toLowerCase())));
  }

  /** The parsed options that differ from their defaults, as `name=value`, with secrets hidden. */
  describe(options: Options): string[] {
    return Object.entries(options)
      .filter(([name, value]) => value !== this.#schemas.get(name)?.default)
      .map(([name, value]) => `${name}=${this.#schemas.get(name)?.secret ? "***" : JSON.stringify(value)}`);
  }
}

export interface OptionDescription {
  readonly name: string;
  readonly aliases: readonly string[];
  /** What it takes, in words. */
  readonly takes: string;
  readonly default?: unknown;
  readonly description: string;
}

export function describeOptions(options: TObject | undefined): OptionDescription[] {
  return Object.entries<OptionSchema>(options?.properties ?? {}).map(([name, schema]) => ({
    name,
    aliases: schema.aliases ?? [],
    takes: expectedValue(schema),
    default: schema.default,
    description: schema.description ?? "",
  }));
}

function expectedValue(schema: OptionSchema): string {
  const choices = choicesOf(schema);
  if (choices) return `one of ${choices.join(", ")}`;
  if (schema.type === "boolean") return "true or false";
  if (schema.type === "array") return "a comma-separated list";
  if (schema.type !== "integer" && schema.type !== "number") return "text";
  const from = schema.minimum === undefined ? "" : ` from ${schema.minimum}`;
  return `a ${schema.type === "integer" ? "whole " : ""}number${from}${schema.maximum === undefined ? "" : ` up to ${schema.maximum}`}`;
}

async function checkValue(name: string, schema: OptionSchema, given: unknown): Promise<unknown> {
  const { Check } = await import("./typebox-check.js");
  const value = coerce(schema, given);
  if (Check(schema as TSchema, value)) return value;
  const found = schema.secret || typeof given === "object" ? "" : `, not ${quoted(String(given))}`;
  throw invalid(`The option "${name}" must be ${expectedValue(schema)}${found}.`);
}

function coerce(schema: OptionSchema, value: unknown): unknown {
  if (typeof value === "object" || typeof value === "function") return value;
  const text = String(value);
  const word = text.trim().toLowerCase();
  const choices = schema.type === "boolean" ? [true, false] : choicesOf(schema);
  if (choices) return choices.find((choice) => String(choice).toLowerCase() === word) ?? value;
  if (schema.type === "integer" || schema.type === "number") return word === "" ? value : Number(word);
  if (schema.type === "string") return text;
  if (schema.type !== "array") return value;
  return text
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean)
    .map((item) => coerce(schema.items ?? {}, item));
}

function choicesOf(schema: OptionSchema): readonly unknown[] | undefined {
  return (
    schema.enum ??
    (schema.anyOf?.every((choice) => "const" in choice) ? schema.anyOf.map((choice) => choice.const) : undefined)
  );
}

function invalid(message: string): HeadraceError {
  return new HeadraceError("INVALID_OPTION", message.trim());
}
