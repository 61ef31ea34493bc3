// Bytes that were written as text, as JSON and CSV must hold them.

/** `0x` is how most tools mark hex, and `\x` how PostgreSQL does. */
const HEX_PREFIX = /^(?:0x|\\x)/i;
const HEX_SEPARATORS = /[\s:]+/g;
const HEX = /^[\da-f]+$/i;
/** Either alphabet of RFC 4648, with or without padding. */
const BASE64 = /^([\w+/-]+)={0,2}$/;
const PEM_BEGIN = /-----BEGIN [\w .#]*-----/;
const PEM_END = "-----END ";

/** The bytes, or why there are none. */
export type Unarmoured = { readonly bytes: Buffer } | { readonly fault: string };

/** Decodes hex, base64 or one PEM block. Text of nothing but hex digits is hex, though it may be base64 too. */
export function unarmour(given: string): Unarmoured {
  const text = given.trim();
  const digits = text.replace(HEX_PREFIX, "").replace(HEX_SEPARATORS, "");
  if (HEX.test(digits))
    return digits.length % 2 === 0 ? { bytes: Buffer.from(digits, "hex") } : { fault: "the hex ends in half a byte" };
  if (PEM_BEGIN.test(text)) return fromPem(text);
  return fromBase64(text.replace(/[\r\n]+/g, "")) ?? { fault: "the text is neither hex nor base64" };
}

/** As in a file, text around the block is a comment. */
function fromPem(text: string): Unarmoured {
  const [, block, ...others] = text.split(PEM_BEGIN);
  if (others.length > 0) return { fault: "the cell holds several PEM blocks" };
  const end = block.indexOf(PEM_END);
  if (end < 0) return { fault: "the PEM block has no END line" };
  return fromBase64(block.slice(0, end).replace(/\s+/g, "")) ?? { fault: "the PEM block is not base64" };
}

/** Node's decoder passes over whatever it does not know, so the text is checked first. */
function fromBase64(text: string): Unarmoured | undefined {
  const digits = BASE64.exec(text)?.[1];
  if (digits === undefined || digits.length % 4 === 1) return undefined;
  const isPadded = digits.length < text.length;
  return isPadded && text.length % 4 !== 0 ? undefined : { bytes: Buffer.from(digits, "base64") };
}
