// Text in the default alphabet of 3GPP TS 23.038, at seven bits a character.

const ESCAPE = 0x1b;
const CARRIAGE_RETURN = 0x0d;
const ALPHABET =
  "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\x1bÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà";
/** The characters that follow an escape, and their codes. */
const EXTENDED = "\f^{}\\[~]|€";
const EXTENDED_CODES = [0x0a, 0x14, 0x28, 0x29, 0x2f, 0x3c, 0x3d, 0x3e, 0x40, 0x65];

export function readGsmText(bytes: Uint8Array): string {
  const codes = Array.from({ length: Math.floor((8 * bytes.length) / 7) }, (_, index) => {
    const at = (7 * index) >> 3;
    return ((bytes[at] | ((bytes[at + 1] ?? 0) << 8)) >> ((7 * index) & 7)) & 0x7f;
  });
  // Seven spare bits look like one more character.
  if (bytes.length % 7 === 0 && (codes.at(-1) === 0 || codes.at(-1) === CARRIAGE_RETURN)) codes.pop();
  const characters = codes.map((code, index) => {
    if (code === ESCAPE) return "";
    return (codes[index - 1] === ESCAPE ? EXTENDED[EXTENDED_CODES.indexOf(code)] : undefined) ?? ALPHABET[code];
  });
  return characters.join("");
}

/** Undefined if the alphabet lacks a character, or the last would be read as padding. */
export function gsmBytes(text: string): Buffer | undefined {
  const codes = [...text].flatMap((character) =>
    EXTENDED.includes(character)
      ? [ESCAPE, EXTENDED_CODES[EXTENDED.indexOf(character)]]
      : [ALPHABET.indexOf(character)],
  );
  if (codes.includes(-1) || text.includes("\x1b")) return undefined;
  const endsLikePadding = codes.length % 8 === 0 && (codes.at(-1) === 0 || codes.at(-1) === CARRIAGE_RETURN);
  if (endsLikePadding) return undefined;
  const bytes = Buffer.alloc(Math.ceil((7 * codes.length) / 8));
  codes.forEach((code, index) => {
    const at = (7 * index) >> 3;
    const shifted = code << ((7 * index) & 7);
    bytes[at] |= shifted;
    if (shifted > 0xff) bytes[at + 1] |= shifted >> 8;
  });
  return bytes;
}
