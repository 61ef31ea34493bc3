// Checks values against what their constraints allow.
import type { Definition, Limit, Use } from "./model.js";
import { readBmpText, readInteger, readText, readUniversalText } from "./values/standard.js";

/** A number where that is exact, and infinite for no bound. */
export type Whole = number | bigint;

export class Range {
  readonly spans: readonly (readonly [low: Whole, high: Whole])[];
  readonly low: Whole;
  readonly high: Whole;
  readonly extensible: boolean;

  constructor({ spans, extensible }: Limit) {
    this.spans = spans.map(([low, high]) => [whole(low) ?? -Infinity, whole(high) ?? Infinity]);
    this.low = this.spans[0][0];
    this.high = this.spans.at(-1)![1];
    this.extensible = extensible;
  }

  has(value: Whole): boolean {
    for (const [low, high] of this.spans) if (value <= high) return value >= low;
    return false;
  }

  allows(value: Whole): boolean {
    return this.extensible || this.has(value);
  }

  toString(): string {
    const bound = (value: Whole): string => String(value).replace("-Infinity", "MIN").replace("Infinity", "MAX");
    return this.spans.map(([low, high]) => (low === high ? bound(low) : `${bound(low)}..${bound(high)}`)).join(" | ");
  }
}

const ranges = new WeakMap<Limit, Range>();

export function rangeOf(limit: Limit | undefined): Range | undefined {
  if (limit && !ranges.has(limit)) ranges.set(limit, new Range(limit));
  return limit && ranges.get(limit);
}

function whole(text: string | null): Whole | undefined {
  if (text === null) return undefined;
  return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
}

const characters = (...spans: string[]): Range =>
  new Range({
    spans: spans.map((span) => [String(span.codePointAt(0)), String([...span].at(-1)!.codePointAt(0))]),
    extensible: false,
  });

const VISIBLE = characters(" ~");

/** The characters of the string types in which each takes the same number of bits. */
export const ALPHABETS: ReadonlyMap<string | undefined, Range> = new Map([
  ["NumericString", characters(" ", "09")],
  ["PrintableString", characters(" ", "')", "+:", "=", "?", "AZ", "az")],
  ["VisibleString", VISIBLE],
  ["ISO646String", VISIBLE],
  ["UTCTime", VISIBLE],
  ["GeneralizedTime", VISIBLE],
  ["IA5String", characters("\0\x7f")],
  ["BMPString", characters("\0\uffff")],
  ["UniversalString", new Range({ spans: [["0", String(2 ** 32 - 1)]], extensible: false })],
]);

/** Whether `violation` could find anything. */
export function isConstrained({ limits }: Use, definition: Definition): boolean {
  if (definition.kind === "text" && ALPHABETS.has(definition.builtIn)) return true;
  return limits !== undefined || (definition.kind === "enumerated" && definition.rootCount === undefined);
}

/** How the BER contents of a value break its constraints, if they do. */
export function violation({ limits = {} }: Use, definition: Definition, contents: Buffer): string | undefined {
  switch (definition.kind) {
    case "integer": {
      const value = readInteger(contents);
      const range = rangeOf(limits.values);
      return value === undefined || !range || range.allows(value)
        ? undefined
        : `is ${value}, which is outside ${range}`;
    }
    case "enumerated": {
      const value = Number(readInteger(contents));
      const isNamed = definition.rootCount !== undefined || definition.items.some((item) => item[1] === value);
      return isNamed ? undefined : `is ${value}, which has no name`;
    }
    case "octets":
      return sizeViolation(limits.sizes, contents.length, "bytes");
    case "bits": {
      // DER drops the last zeros of a string whose bits have names.
      const least = definition.items.length > 0 ? Number(rangeOf(limits.sizes)?.low ?? 0) : 0;
      return sizeViolation(limits.sizes, Math.max(least, 8 * (contents.length - 1) - (contents[0] ?? 0)), "bits");
    }
    case "text":
    case "bmpText":
    case "universalText": {
      const read = { text: readText, bmpText: readBmpText, universalText: readUniversalText }[definition.kind];
      const text = read(contents) ?? "";
      return (
        sizeViolation(limits.sizes, [...text].length, "characters") ??
        alphabetViolation(rangeOf(limits.alphabet), text) ??
        alphabetViolation(ALPHABETS.get(definition.builtIn), text)
      );
    }
    default:
      return undefined;
  }
}

export function sizeViolation(sizes: Limit | undefined, size: number, units: string): string | undefined {
  const range = rangeOf(sizes);
  return !range || range.allows(size) ? undefined : `has ${size} ${units}, which is outside SIZE (${range})`;
}

function alphabetViolation(alphabet: Range | undefined, text: string): string | undefined {
  for (const character of alphabet ? text : "") {
    const point = character.codePointAt(0)!;
    if (alphabet!.has(point)) continue;
    return `has the character U+${point.toString(16).toUpperCase().padStart(4, "0")}, which its type does not allow`;
  }
  return undefined;
}
