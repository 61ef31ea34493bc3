import { isDecimal, type DataType, type DecimalType } from "@headrace/core";
import type { CastType } from "../syntax.js";

export const INTEGER_BITS = { byte: 8, short: 16, int: 32, long: 64 } as const;
export const MICROS = 1_000_000n;

const BOOLEANS = new Map([
  ...["t", "true", "y", "yes", "1"].map((word) => [word, true] as const),
  ...["f", "false", "n", "no", "0"].map((word) => [word, false] as const),
]);

export function isIntegral(type: DataType): type is keyof typeof INTEGER_BITS {
  return typeof type === "string" && type in INTEGER_BITS;
}

/** Spark trims control characters as well as spaces. */
export function trim(text: string): string {
  const isBlank = (code: number): boolean => code <= 0x20 || code === 0x7f;
  let [start, end] = [0, text.length];
  while (start < end && isBlank(text.charCodeAt(start))) start++;
  while (end > start && isBlank(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

export function floorDivide(value: bigint, divisor: bigint): bigint {
  return (value < 0n ? value - divisor + 1n : value) / divisor;
}

/** Text and timestamps that overflow are null. Longs and decimals wrap, and floats stop at the nearest int or long. */
export function toInteger(from: CastType, bits: number, onWrap: () => void): (value: never) => bigint | undefined {
  const fit = (value: bigint): bigint | undefined => (BigInt.asIntN(bits, value) === value ? value : undefined);
  const wrap = (value: bigint): bigint => fit(value) ?? (onWrap(), BigInt.asIntN(bits, value));
  if (from === "timestamp") return (micros: bigint) => fit(floorDivide(micros, MICROS));
  if (isDecimal(from)) return (unscaled: bigint) => wrap(unscaled / 10n ** BigInt(from.scale));
  if (from === "string") {
    return (text: string) => {
      const [, sign, digits] = /^([+-]?)(?=[\d.])(\d*)(?:\.\d*)?$/.exec(trim(text)) ?? [];
      return digits === undefined || digits.replace(/^0+/, "").length > 19
        ? undefined
        : fit(BigInt(`${sign}0${digits}`));
    };
  }
  if (from !== "float" && from !== "double") return (value: number | bigint | boolean) => wrap(BigInt(value));
  const bound = bits === 64 ? 2n ** 63n : 2n ** 31n;
  return (number: number) => {
    if (number >= -bound && number < bound) return wrap(BigInt(Math.trunc(number)));
    onWrap();
    return BigInt.asIntN(bits, number > 0 ? bound - 1n : number < 0 ? -bound : 0n);
  };
}

export function toDouble(from: CastType): (value: never) => number | undefined {
  if (from === "string") return (text: string) => parseJavaDouble(trim(text));
  if (from === "timestamp") return (micros: bigint) => Number(micros) / 1e6;
  return isDecimal(from) ? (unscaled: bigint) => Number(`${unscaled}e-${from.scale}`) : Number;
}

function parseJavaDouble(text: string): number | undefined {
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?[df]?$/i.test(text)) return Number(text.replace(/[df]$/i, ""));
  if (/^[+-]?inf(inity)?$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  if (/^nan$/i.test(text) || /^[+-]NaN$/.test(text)) return NaN;
  const [, sign, whole, fraction = "", power] =
    /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)[df]?$/i.exec(text) ?? [];
  return power === undefined
    ? undefined
    : Number(`${sign}1`) * parseInt(whole + fraction, 16) * 2 ** (Number(power) - 4 * fraction.length);
}

/** Gives the decimal's text, rounded half away from zero. One with too many digits is refused when the column is built. */
export function toDecimal(from: CastType, { scale }: DecimalType): (value: never) => string | undefined {
  const text = (value: unknown): string =>
    from === "string"
      ? trim(value as string)
      : isDecimal(from)
        ? `${value}e-${from.scale}`
        : from === "timestamp"
          ? String(Number(value) / 1e6)
          : String(from === "boolean" ? Number(value) : value);
  return (value) => {
    const [, sign, whole, fraction = "", exponent = 0] =
      /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,9}))?$/i.exec(text(value)) ?? [];
    if (whole === undefined) return undefined;
    const digits = (whole + fraction).replace(/^0+/, "");
    const kept = digits.length - fraction.length + Number(exponent) + scale;
    if (digits === "" || kept < 0) return "0";
    return kept > 39
      ? undefined
      : `${sign}${BigInt(`0${digits.slice(0, kept).padEnd(kept, "0")}`) + (digits[kept] >= "5" ? 1n : 0n)}e-${scale}`;
  };
}

export function toBoolean(from: CastType): (value: never) => boolean | undefined {
  return from === "string"
    ? (text: string) => BOOLEANS.get(trim(text).toLowerCase())
    : (value: number | bigint) => Number(value) !== 0;
}

export function toBinary(from: CastType): (value: never) => Uint8Array {
  if (!isIntegral(from)) return (text: string) => Buffer.from(text);
  const bits = INTEGER_BITS[from];
  return (value: number | bigint) =>
    Buffer.from(
      BigInt.asUintN(bits, BigInt(value))
        .toString(16)
        .padStart(bits / 4, "0"),
      "hex",
    );
}
