// A DEFAULT value is encoded as BER once, and decoded like any other value wherever its member is absent.
import { HeadraceError } from "@headrace/core";
import { tlv } from "../ber-writer.js";
import { arcsContents, bitContents, integerContents, realContents, textContents } from "../values/encode.js";
import { splitAtCommas } from "./cursor.js";
import { syntaxError } from "./lexer.js";
import { kindOf, type Resolved, type Resolver } from "./resolve.js";
import type { Scoped } from "./scope.js";
import type { Tokens } from "./syntax.js";
import { dereference, integerValue, MAX_CHAIN, oidValue } from "./values.js";

const MAX_BITS = 1 << 16;
/** Counted with references followed, since values that name each other can double at every level. */
const MAX_CHARACTERS = 100_000;
const SPECIAL_REALS = new Map([
  ["PLUS-INFINITY", Infinity],
  ["MINUS-INFINITY", -Infinity],
  ["NOT-A-NUMBER", NaN],
]);

export function encodeValue(
  resolver: Resolver,
  type: Resolved,
  given: Scoped<Tokens>,
  depth = 0,
  tally = { characters: 0 },
): Buffer {
  const kind = kindOf(type);
  const items = new Map(resolver.items(type));
  const isLocal = (name: string): boolean => items.has(name) || (kind === "boolean" && /^(true|false)$/.test(name));
  const value = dereference(resolver.modules, given, isLocal);
  const { syntax: tokens, scope } = value;
  const [{ text, file }] = tokens;
  if ((tally.characters += tokens.reduce((sum, token) => sum + token.text.length, 0)) > MAX_CHARACTERS) {
    const message = `a DEFAULT value comes to more than ${MAX_CHARACTERS} characters. Make its member OPTIONAL instead.`;
    throw new HeadraceError("LIMIT_EXCEEDED", message, { place: { file: file.path } });
  }
  const wrong = (): Error => syntaxError(given.syntax[0], "this is not a value of its type");
  const inner = (innerType: Resolved | undefined, syntax: Tokens): Buffer => {
    if (!innerType || syntax.length === 0 || depth > MAX_CHAIN) throw wrong();
    return encodeValue(resolver, innerType, { syntax, scope }, depth + 1, tally);
  };
  const member = (name: string): Resolved | undefined =>
    resolver.members(type).find((candidate) => candidate.name === name)?.type;
  const parts = (): Tokens[] => {
    if (text !== "{") throw wrong();
    return splitAtCommas(tokens.slice(1, -1));
  };

  function contents(): Uint8Array {
    switch (kind) {
      case "boolean":
        // Vendors write 1 and 0 too.
        if (!/^(TRUE|FALSE|1|0)$/i.test(text)) throw wrong();
        return Uint8Array.of(/^(TRUE|1)$/i.test(text) ? 0xff : 0);
      case "null":
        return new Uint8Array(0);
      case "integer":
      case "enumerated":
        return integerContents(
          items.has(text) ? BigInt(items.get(text)!) : integerValue(resolver.modules, tokens, scope),
        );
      case "real": {
        const number = realValue(text === "{" ? parts().map((part) => part.at(-1)!.text) : [text]);
        if (Number.isNaN(number) && !SPECIAL_REALS.has(text)) throw wrong();
        return realContents(number);
      }
      case "oid":
      case "relativeOid":
        return arcsContents(oidValue(resolver.modules, value), kind === "relativeOid");
      case "bits": {
        if (text !== "{") return bitContents(literalBits(text) ?? "");
        const set = parts().map(([name]) => items.get(name.text) ?? MAX_BITS);
        if (set.some((bit) => bit >= MAX_BITS)) throw wrong();
        return bitContents(
          Array.from({ length: Math.max(-1, ...set) + 1 }, (_, bit) => Number(set.includes(bit))).join(""),
        );
      }
      case "list":
        return Buffer.concat(parts().map((part) => inner(resolver.element(type), part)));
      case "sequence":
      case "set":
        return Buffer.concat(parts().map(([name, ...rest]) => inner(member(name.text), rest)));
      case "choice":
        return inner(member(text), tokens.slice(tokens[1]?.text === ":" ? 2 : 1));
      case "open":
        if (tokens.at(-1)!.text !== "NULL") throw wrong();
        return Uint8Array.of(5, 0);
    }
    const bits = literalBits(text);
    if (bits !== undefined) return bitContents(bits).subarray(1);
    if (!text.startsWith('"')) throw wrong();
    return textContents(text.slice(1, -1).replaceAll('""', '"'), kind);
  }

  const primitive = !["list", "sequence", "set", "choice", "open"].includes(kind);
  return type.tags.reduceRight<Buffer>(
    (bytes, tag, index) => tlv(tag, !primitive || index < type.tags.length - 1, bytes),
    Buffer.from(contents()),
  );
}

/** Takes a number, or a mantissa, base and exponent. */
function realValue([first, base, exponent]: readonly string[]): number {
  if (base === undefined) return SPECIAL_REALS.get(first) ?? Number(first);
  return base === "10" ? Number(`${first}e${exponent}`) : Number(first) * 2 ** Number(exponent);
}

/** The binary digits of `'0A'H` or `'01'B`. */
function literalBits(text: string): string | undefined {
  if (!text.startsWith("'")) return undefined;
  const digits = text.slice(1, -2).replace(/\s/g, "");
  return /b$/i.test(text) ? digits : digits.replace(/./g, (digit) => parseInt(digit, 16).toString(2).padStart(4, "0"));
}
