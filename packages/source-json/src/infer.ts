import {
  valueConverter,
  field,
  HeadraceError,
  recordBytes,
  type DataType,
  type Field,
  type Host,
  type Inferred,
  type InferRequest,
} from "@headrace/core";
import { jsonBlocks } from "./framing.js";
import { NewsFilter } from "./news.js";
import type { JsonOptions } from "./options.js";
import { isObject, NumberText, parseRecord, type Json } from "./parse.js";

const MAX_FIELDS = 50_000;
const MAX_PRECISION = 38;
const isLong = valueConverter("long", () => 0);
const isTimestamp = valueConverter("timestamp", () => 0);

/** What every task knows. */
export interface JsonState {
  /** Whether the types are a guess from some of the records. */
  readonly isSampled: boolean;
}

/** What has been seen at one place in the records. kernel/read/news.ts must know all that tells two values apart. */
class Evidence {
  readonly kinds = new Set<"boolean" | "number" | "string" | "timestamp" | "array" | "object">();
  readonly members = new Map<string, Evidence>();
  element: Evidence | undefined;
  hasFraction = false;
  /** Whether an integer is too long for a double, or for a long. */
  pastDouble = false;
  pastLong = false;
  wholeDigits = 1;
  scale = 0;
}

export async function inferSchema(
  { inputs, options, schema }: InferRequest<JsonOptions>,
  host: Host,
): Promise<Inferred<JsonState>> {
  if (schema) return { schema, state: { isSampled: false } };
  const root = new Evidence();
  const stride = Math.round(1 / Math.max(options.samplingRatio, 1e-6));
  let fieldCount = 0;
  let hasMalformed = false;
  let isSampled = stride > 1;

  function add(evidence: Evidence, value: Json): void {
    if (value === null || value === "") return;
    if (typeof value === "string")
      evidence.kinds.add(
        options.inferTimestamp && !evidence.kinds.has("string") && isTimestamp(value) !== undefined
          ? "timestamp"
          : "string",
      );
    else if (typeof value === "boolean") evidence.kinds.add("boolean");
    else if (Array.isArray(value)) {
      evidence.kinds.add("array");
      evidence.element ??= new Evidence();
      for (const item of value) add(evidence.element, item);
    } else if (isObject(value)) {
      evidence.kinds.add("object");
      for (const key in value) {
        if (!evidence.members.has(key) && evidence.members.set(key, new Evidence()) && ++fieldCount > MAX_FIELDS) {
          throw new HeadraceError(
            "LIMIT_EXCEEDED",
            `The JSON has more than ${MAX_FIELDS} different keys. Give a schema, with type string for objects that are used as maps.`,
          );
        }
        add(evidence.members.get(key)!, value[key]);
      }
    } else addNumber(evidence, value, options.prefersDecimal);
  }

  const news = new NewsFilter(options);
  try {
    for await (const input of inputs()) {
      for await (const block of jsonBlocks(input, options, host)) {
        if (block.damage !== undefined) continue;
        for (const record of news.records(block, stride)) {
          const value = tryParse(recordBytes(block, record).toString());
          if (value) add(root, value);
          else hasMalformed = true;
        }
      }
      isSampled ||= input.stream?.isCut ?? false;
    }
  } finally {
    news.close();
  }
  return { schema: { fields: fieldsOf(root, options) }, state: { isSampled }, hasMalformed };
}

function tryParse(text: string): Json {
  try {
    return parseRecord(text);
  } catch {
    return null;
  }
}

function addNumber(evidence: Evidence, value: number | NumberText, countDigits: boolean): void {
  evidence.kinds.add("number");
  if (typeof value === "number" && !countDigits) {
    evidence.hasFraction ||= !Number.isInteger(value);
    return;
  }
  const text = typeof value === "number" ? String(value) : value.text;
  const parts = /^-?(\d+)(?:\.(\d+))?(?:[eE](.+))?$/.exec(text);
  if (!parts) {
    // No decimal holds NaN or an infinity.
    [evidence.hasFraction, evidence.wholeDigits] = [true, Infinity];
    return;
  }
  const [, whole, fraction = "", exponent] = parts;
  evidence.wholeDigits = Math.max(evidence.wholeDigits, whole.length + Number(exponent ?? 0));
  evidence.scale = Math.max(evidence.scale, fraction.length - Number(exponent ?? 0));
  if (fraction || exponent) evidence.hasFraction = true;
  else {
    evidence.pastDouble ||= !Number.isSafeInteger(Number(text));
    evidence.pastLong ||= isLong(text) === undefined;
  }
}

function fieldsOf({ members }: Evidence, options: JsonOptions): Field[] {
  return [...members]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([name, evidence]) => {
      const type = typeOf(evidence, options);
      return type ? [field(name, type)] : [];
    });
}

/** Undefined for a field that is left out: an object that is always empty. */
function typeOf(evidence: Evidence, options: JsonOptions): DataType | undefined {
  const [kind, other] = evidence.kinds;
  if (other !== undefined) return "string";
  if (kind === undefined) return options.dropFieldIfAllNull ? undefined : "string";
  if (kind === "object") {
    const fields = fieldsOf(evidence, options);
    return fields.length > 0 ? { kind: "struct", fields } : undefined;
  }
  if (kind === "array") {
    const element = typeOf(evidence.element!, options);
    return element && { kind: "array", element };
  }
  return options.primitivesAsString ? "string" : kind === "number" ? numberType(evidence, options) : kind;
}

/** Where Spark would round an integer to a double, this takes a decimal, or else the text. */
function numberType(
  { hasFraction, pastDouble, pastLong, wholeDigits, scale }: Evidence,
  { prefersDecimal }: JsonOptions,
): DataType {
  const fits = wholeDigits + scale <= MAX_PRECISION;
  if (!hasFraction)
    return !pastLong ? "long" : fits ? { kind: "decimal", precision: Math.max(20, wholeDigits), scale: 0 } : "string";
  if (prefersDecimal && fits) return { kind: "decimal", precision: wholeDigits + scale, scale };
  return pastDouble ? "string" : "double";
}
