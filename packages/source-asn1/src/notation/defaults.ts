// A DEFAULT value is encoded as BER once, and decoded like any other value wherever its member is absent.
import { HeadraceError } from "@headrace/core";
import { classOf, numberOf } from "../tags.js";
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
  ["PLUS-INFINITY", 0x40],
  ["MINUS-INFINITY", 0x41],
  ["NOT-A-NUMBER", 0x42],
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
  const value = dereference(resolver.modules, given, (name) => items.has(name));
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
        if (!/^(TRUE|FALSE)$/.test(text)) throw wrong();
        return Uint8Array.of(text === "TRUE" ? 0xff : 0);
      case "null":
        return new Uint8Array(0);
      case "integer":
      case "enumerated":
        return integerContents(
          items.has(text) ? BigInt(items.get(text)!) : integerValue(resolver.modules, tokens, scope),
        );
      case "real":
        return realContents(text === "{" ? parts().map((part) => part.at(-1)!.text) : [text]);
      case "oid":
      case "relativeOid": {
        const arcs = oidValue(resolver.modules, value);
        return Uint8Array.from(
          (kind === "oid" && arcs.length > 1 ? [arcs[0] * 40n + arcs[1], ...arcs.slice(2)] : arcs).flatMap(base128),
        );
      }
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
    const chars = text.slice(1, -1).replaceAll('""', '"');
    if (kind === "bmpText") return Buffer.from(chars, "utf16le").swap16();
    return kind === "universalText"
      ? Buffer.from(Uint32Array.from(chars, (char) => char.codePointAt(0)!).buffer).swap32()
      : Buffer.from(chars);
  }

  const primitive = !["list", "sequence", "set", "choice", "open"].includes(kind);
  return type.tags.reduceRight<Buffer>(
    (bytes, tag, index) => tlv(tag, !primitive || index < type.tags.length - 1, bytes),
    Buffer.from(contents()),
  );
}

function tlv(tag: number, constructed: boolean, contents: Buffer): Buffer {
  const number = numberOf(tag);
  const first = (classOf(tag) << 6) | (constructed ? 0x20 : 0) | Math.min(number, 0x1f);
  const long = integerContents(BigInt(contents.length));
  const length = contents.length < 0x80 ? [contents.length] : [0x80 + long.length, ...long];
  return Buffer.concat([
    Uint8Array.from([first, ...(number < 0x1f ? [] : base128(BigInt(number))), ...length]),
    contents,
  ]);
}

function base128(value: bigint): number[] {
  const bytes = [Number(value & 0x7fn)];
  while ((value >>= 7n) > 0n) bytes.unshift(Number(value & 0x7fn) | 0x80);
  return bytes;
}

function integerContents(value: bigint): Buffer {
  const size = Math.ceil(((value < 0n ? ~value : value).toString(2).length + 1) / 8);
  return Buffer.from(
    BigInt.asUintN(8 * size, value)
      .toString(16)
      .padStart(2 * size, "0"),
    "hex",
  );
}

/** Takes a number, or a mantissa, base and exponent. */
function realContents([first, base, exponent]: readonly string[]): Uint8Array {
  const special = SPECIAL_REALS.get(first);
  if (special !== undefined) return Uint8Array.of(special);
  return Buffer.from(
    `\x03${base === "10" ? `${first}e${exponent}` : base ? Number(first) * 2 ** Number(exponent) : first}`,
  );
}

/** The binary digits of `'0A'H` or `'01'B`. */
function literalBits(text: string): string | undefined {
  if (!text.startsWith("'")) return undefined;
  const digits = text.slice(1, -2).replace(/\s/g, "");
  return /b$/i.test(text) ? digits : digits.replace(/./g, (digit) => parseInt(digit, 16).toString(2).padStart(4, "0"));
}

function bitContents(bits: string): Uint8Array {
  return Uint8Array.from([
    -bits.length & 7,
    ...(bits.match(/.{1,8}/g) ?? []).map((byte) => parseInt(byte.padEnd(8, "0"), 2)),
  ]);
}
