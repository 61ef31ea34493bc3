import { isArray, isDecimal, isStruct, isValid, storedReader, textReader, timePatternFormatter } from "@headrace/core";
import type { Typed } from "../navigate.js";

/** Reads cells that are not null as Spark prints them. Nested values are not JSON: nothing is quoted or named. */
export function sparkText({ type, column }: Typed, timeZone: string): (row: number) => string {
  const inner = (value: Typed): ((row: number) => string) => {
    const read = sparkText(value, timeZone);
    return (row) => (isValid(value.column, row) ? read(row) : "null");
  };
  if (isStruct(type)) {
    const members = type.fields.map((member, index) => inner({ type: member.type, column: column.children![index] }));
    return (row) => `{${members.map((read) => read(row)).join(", ")}}`;
  }
  if (isArray(type)) {
    const element = inner({ type: type.element, column: column.children![0] });
    const offsets = column.offsets!;
    return (row) =>
      `[${Array.from({ length: offsets[row + 1] - offsets[row] }, (_, index) => element(offsets[row] + index)).join(", ")}]`;
  }
  const stored = storedReader(type, column);
  const plain = textReader(type, column) as (row: number) => string;
  if (type === "float" || type === "double") return (row) => javaNumber(Number(plain(row)));
  if (type === "binary") return (row) => Buffer.from(stored(row) as Uint8Array).toString();
  if (isDecimal(type))
    return (row) => (/^-?0\.0{6}\d/.test(plain(row)) ? scientific(stored(row) as bigint, type.scale) : plain(row));
  if (type === "date") return (row) => plain(row).replace(/^([+-])0{1,2}(?=\d{4})/, "$1");
  if (type !== "timestamp") return plain;
  const format = timePatternFormatter("yyyy-MM-dd HH:mm:ss.SSSSSS", timeZone);
  return (row) =>
    format(stored(row) as bigint)
      .replace(/\.?0*$/, "")
      .replace(/^\d{5}/, "+$&");
}

/** As Java's `Double.toString`: plain from 0.001 to ten million, and always with a fraction. */
function javaNumber(number: number): string {
  if (!Number.isFinite(number)) return String(number);
  const size = Math.abs(number);
  const text =
    size === 0
      ? Object.is(number, -0)
        ? "-0"
        : "0"
      : size >= 1e-3 && size < 1e7
        ? String(number)
        : number.toExponential();
  return text.replace(/^(-?\d+)(?=e|$)/, "$1.0").replace(/e\+?/, "E");
}

/** As Java's `BigDecimal.toString` writes a number below a millionth. */
function scientific(unscaled: bigint, scale: number): string {
  const [, sign, first, rest] = /^(-?)(\d)(\d*)$/.exec(String(unscaled))!;
  return `${sign}${first}${rest && "."}${rest}E${rest.length - scale}`;
}
