// The BER contents of a value that holds no others, from its XML. Each function gives undefined for an invalid one.
import type { Definition, NamedNumbers } from "../model.js";
import { bitContents, integerContents, oidContents, realContents, textContents } from "../values/encode.js";
import { childrenOf, textOf, type XmlElement } from "./xml.js";

const MAX_DIGITS = 20_000;
const MAX_NAMED_BIT = 1 << 16;

/** XML cannot hold these characters, so each is an empty element. */
const CONTROLS =
  "nul soh stx etx eot enq ack bel bs ht lf vt ff cr so si dle dc1 dc2 dc3 dc4 nak syn etb can em sub esc is4 is3 is2 is1".split(
    " ",
  );

const BOOLEANS = new Map(Object.entries({ true: 0xff, "1": 0xff, false: 0, "0": 0 }));

const SPECIAL_REALS = new Map(
  Object.entries({
    "PLUS-INFINITY": Infinity,
    "MINUS-INFINITY": -Infinity,
    "NOT-A-NUMBER": NaN,
    INF: Infinity,
    "-INF": -Infinity,
    NaN,
  }),
);

export function leafContents(definition: Definition, element: XmlElement): Uint8Array | undefined {
  const { kind } = definition;
  if (kind === "text" || kind === "bmpText" || kind === "universalText") return stringContents(element, kind);
  if (kind === "bits") return bitStringContents(element, definition.items);
  const word = wordOf(element);
  if (word === undefined) return undefined;
  const isText = childrenOf(element).length === 0;
  switch (kind) {
    case "null":
      return word === "" ? Buffer.alloc(0) : undefined;
    case "boolean":
      return BOOLEANS.has(word) ? Buffer.of(BOOLEANS.get(word)!) : undefined;
    case "integer": {
      const digits = String(definition.namedNumbers?.find(([name]) => name === word)?.[1] ?? word);
      return /^[+-]?\d+$/.test(digits) && digits.length <= MAX_DIGITS ? integerContents(BigInt(digits)) : undefined;
    }
    case "enumerated": {
      const item = definition.items.find(([name]) => name === word);
      return item && integerContents(BigInt(item[1]));
    }
    case "real":
      if (SPECIAL_REALS.has(word)) return realContents(SPECIAL_REALS.get(word)!);
      return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(word) && Number.isFinite(Number(word))
        ? realContents(Number(word))
        : undefined;
    case "oid":
    case "relativeOid":
      return oidContents(word.replace(/\b[a-z][\w-]{0,99}\((\d+)\)/g, "$1"), kind === "relativeOid");
    case "octets":
      return isText ? hexBytes(word) : undefined;
    default:
      return isText ? Buffer.from(word) : undefined;
  }
}

/** An element's text, or the name of the one empty element in it. */
export function wordOf(element: XmlElement): string | undefined {
  const text = textOf(element).trim();
  const [child, other] = childrenOf(element);
  if (!child) return text;
  return text === "" && !other && child.content.length === 0 ? child.name : undefined;
}

export function hexBytes(text: string): Buffer | undefined {
  const digits = text.replace(/\s/g, "");
  return digits.length % 2 === 0 && !/[^\da-f]/i.test(digits) ? Buffer.from(digits, "hex") : undefined;
}

function stringContents({ content }: XmlElement, kind: string): Buffer | undefined {
  const isControl = (part: XmlElement): boolean => CONTROLS.includes(part.name) && part.content.length === 0;
  if (!content.every((part) => typeof part === "string" || isControl(part))) return undefined;
  const parts = content.map((part) =>
    typeof part === "string" ? part : String.fromCharCode(CONTROLS.indexOf(part.name)),
  );
  return textContents(parts.join(""), kind);
}

/** Binary digits, or an empty element for each bit that is set. */
function bitStringContents(element: XmlElement, items: NamedNumbers): Buffer | undefined {
  const digits = textOf(element).replace(/\s/g, "");
  const children = childrenOf(element);
  if (children.length === 0) return /[^01]/.test(digits) ? undefined : bitContents(digits);
  const set = new Set(children.map(({ name }) => items.find((item) => item[0] === name)?.[1] ?? MAX_NAMED_BIT));
  const last = Math.max(...set);
  if (digits !== "" || last >= MAX_NAMED_BIT) return undefined;
  return bitContents(Array.from({ length: last + 1 }, (_, bit) => Number(set.has(bit))).join(""));
}
