// Spark's casts with ANSI mode off. Values are as Arrow stores them: see `storedReader`.
import {
  columnFromValues,
  isArray,
  isDecimal,
  isStruct,
  isValid,
  quoted,
  storedReader,
  typeName,
  zoneOption,
  type Column,
  type DataType,
} from "@headrace/core";
import type { Typed } from "../navigate.js";
import { typeText, type CastType } from "../syntax.js";
import { INTEGER_BITS, isIntegral, toBinary, toBoolean, toDecimal, toDouble, toInteger } from "./numbers.js";
import { sparkText } from "./text.js";
import { toDate, toTimestamp } from "./times.js";

export type OnLoss = (kind: "cast-null" | "cast-wrapped", describe: () => string) => void;

export function canCast(from: DataType, to: CastType): boolean {
  if (to === "string" || from === "string" || from === to) return true;
  if (isArray(from) || isStruct(from) || from === "binary") return false;
  if (to === "binary") return isIntegral(from);
  return to === "date" ? from === "timestamp" : true;
}

export function castColumn(name: string, value: Typed, to: CastType, timeZone: string, onLoss: OnLoss): Column {
  const { column } = value;
  if (typeName(value.type) === typeName(to)) return column;
  const text = sparkText(value, timeZone);
  const rows = (cell: (row: number) => unknown): Column =>
    columnFromValues(
      name,
      to,
      Array.from({ length: column.length }, (_, row) => (isValid(column, row) ? cell(row) : null)),
      { onMisfit: ({ row }) => lost(row) },
    );
  const lost = (row: number): void =>
    onLoss("cast-null", () => `${quoted(text(row))} in ${quoted(name)} became null as ${typeText(to)}`);
  if (to === "string") return rows(text);

  const from = value.type as CastType;
  const read = storedReader(from, column);
  let wrapped = false;
  const convert = converterFor(from, to, timeZone, () => (wrapped = true));
  return rows((row) => {
    wrapped = false;
    const result = convert(read(row) as never);
    if (result === undefined) lost(row);
    else if (wrapped)
      onLoss(
        "cast-wrapped",
        () => `${quoted(text(row))} in ${quoted(name)} does not fit ${typeText(to)}, and became ${String(result)}`,
      );
    return result;
  });
}

/** Undefined stands for null. */
function converterFor(
  from: CastType,
  to: Exclude<CastType, "string">,
  timeZone: string,
  onWrap: () => void,
): (value: never) => unknown {
  if (to === "timestamp") return toTimestamp(from, zoneOption(timeZone), timeZone);
  if (to === "date") return toDate(from, timeZone);
  if (from === "date") return () => undefined;
  if (isDecimal(to)) return toDecimal(from, to);
  if (to === "boolean") return toBoolean(from);
  if (to === "binary") return toBinary(from);
  if (to === "double") return toDouble(from);
  if (to !== "float") return toInteger(from, INTEGER_BITS[to], onWrap);
  const double = toDouble(from);
  return (value) => {
    const number = double(value);
    if (number !== undefined && Number.isFinite(number) !== Number.isFinite(Math.fround(number))) onWrap();
    return number === undefined ? undefined : Math.fround(number);
  };
}
