// The contents of the universal types, as DER lays them out. A function gives undefined for what its type cannot hold.

const MAX_OID_CHARACTERS = 4096;

export function integerContents(value: bigint): Buffer {
  const size = Math.ceil(((value < 0n ? ~value : value).toString(2).length + 1) / 8);
  const digits = BigInt.asUintN(8 * size, value).toString(16);
  return Buffer.from(digits.padStart(2 * size, "0"), "hex");
}

/** In base 2, with an odd mantissa. */
export function realContents(value: number): Buffer {
  const special = [Infinity, -Infinity, NaN, -0].findIndex((candidate) => Object.is(candidate, value));
  if (special >= 0) return Buffer.of(0x40 + special);
  if (value === 0) return Buffer.alloc(0);
  const [bits] = new BigUint64Array(Float64Array.of(Math.abs(value)).buffer);
  const biased = bits >> 52n;
  let mantissa = BigInt.asUintN(52, bits) | (biased > 0n ? 1n << 52n : 0n);
  let exponent = (biased > 0n ? biased : 1n) - 1075n;
  for (; mantissa % 2n === 0n; mantissa >>= 1n) exponent++;
  const power = integerContents(exponent);
  const digits = integerContents(mantissa);
  const first = (value < 0 ? 0xc0 : 0x80) | (power.length - 1);
  return Buffer.concat([Buffer.of(first), power, digits.subarray(digits[0] === 0 ? 1 : 0)]);
}

export function oidContents(text: string, relative = false): Buffer | undefined {
  if (text.length > MAX_OID_CHARACTERS || !/^\d+(\.\d+)*$/.test(text)) return undefined;
  const arcs = text.split(".").map(BigInt);
  const isSound = relative || (arcs.length > 1 && (arcs[0] === 2n || (arcs[0] < 2n && arcs[1] < 40n)));
  return isSound ? arcsContents(arcs, relative) : undefined;
}

export function arcsContents(arcs: readonly bigint[], relative: boolean): Buffer {
  const numbers = relative || arcs.length < 2 ? arcs : [arcs[0] * 40n + arcs[1], ...arcs.slice(2)];
  return Buffer.from(numbers.flatMap(base128));
}

function base128(value: bigint): number[] {
  const bytes = [Number(value & 0x7fn)];
  while ((value >>= 7n) > 0n) bytes.unshift(Number(value & 0x7fn) | 0x80);
  return bytes;
}

export function textContents(text: string, kind: string): Buffer {
  if (kind === "bmpText") return Buffer.from(text, "utf16le").swap16();
  if (kind !== "universalText") return Buffer.from(text);
  return Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)!).buffer).swap32();
}

/** Takes binary digits. */
export function bitContents(bits: string): Buffer {
  const contents = Buffer.alloc(1 + Math.ceil(bits.length / 8));
  contents[0] = -bits.length & 7;
  for (let bit = 0; bit < bits.length; bit++) if (bits[bit] === "1") contents[1 + (bit >> 3)] |= 0x80 >> (bit & 7);
  return contents;
}
