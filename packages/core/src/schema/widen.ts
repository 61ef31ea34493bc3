import { isArray, isDecimal, isStruct, MAX_PRECISION } from "./types.js";
import type { DataType, DecimalType, Field, ScalarType, Schema } from "./types.js";

/** The integers, narrowest first, with the digits that each can have. */
const INTEGER_DIGITS = new Map<DataType, number>([
  ["byte", 3],
  ["short", 5],
  ["int", 10],
  ["long", 19],
]);

/**
 * The fields of two schemas, matched by name at any depth. Where two types have no wider one the first stays, and
 * `onClash` hears of the column that they are in.
 */
export function widenSchema(first: Schema, second: Schema, onClash?: (column: string) => void): Schema {
  const fields = new Map<string, Field>(first.fields.map((field) => [field.name, field]));
  for (const { name, type, nullable } of second.fields) {
    const known = fields.get(name);
    const wider = known ? widenType(known.type, type, () => onClash?.(name)) : type;
    fields.set(name, { name, type: wider, nullable: nullable || (known?.nullable ?? false) });
  }
  return { fields: [...fields.values()] };
}

/** Whether some type holds the values of both. */
export function canWiden(first: DataType, second: DataType): boolean {
  let isClash = false;
  widenType(first, second, () => (isClash = true));
  return !isClash;
}

/** The type in which single values of two types are compared, if there is one that cuts no decimal's digits. */
export function comparableType(first: DataType, second: DataType): ScalarType | DecimalType | undefined {
  if (!canWiden(first, second)) return undefined;
  const common = widenType(first, second, () => undefined);
  if (isArray(common) || isStruct(common) || (common === "binary" && first !== second)) return undefined;
  const cutsDigits = isDecimal(common) && [first, second].some((type) => asDecimal(type)!.scale > common.scale);
  return cutsDigits ? undefined : common;
}

function widenType(first: DataType, second: DataType, onClash: () => void): DataType {
  if (first === second) return first;
  if (isStruct(first) && isStruct(second)) return { kind: "struct", ...widenSchema(first, second, onClash) };
  if (isArray(first) && isArray(second))
    return { kind: "array", element: widenType(first.element, second.element, onClash) };
  const areBoth = (narrow: DataType, wide: DataType): boolean =>
    (first === narrow && second === wide) || (first === wide && second === narrow);
  if (areBoth("date", "timestamp")) return "timestamp";
  if (areBoth("string", "binary")) return "binary";
  if (areBoth("byte", "float") || areBoth("short", "float")) return "float";
  if (isNumber(first) && isNumber(second)) return widenNumber(first, second);
  onClash();
  return first;
}

export function isInteger(type: DataType): boolean {
  return INTEGER_DIGITS.has(type);
}

export function isNumber(type: DataType): boolean {
  return isInteger(type) || isDecimal(type) || type === "float" || type === "double";
}

function widenNumber(first: DataType, second: DataType): DataType {
  const a = asDecimal(first);
  const b = asDecimal(second);
  if (!a || !b) return "double";
  if (!isDecimal(first) && !isDecimal(second)) return a.precision > b.precision ? first : second;
  const wholeDigits = Math.max(a.precision - a.scale, b.precision - b.scale);
  const scale = Math.min(Math.max(a.scale, b.scale), MAX_PRECISION - wholeDigits);
  return { kind: "decimal", precision: wholeDigits + scale, scale };
}

/** Undefined for a float or a double. */
function asDecimal(type: DataType): Omit<DecimalType, "kind"> | undefined {
  if (isDecimal(type)) return type;
  const precision = INTEGER_DIGITS.get(type);
  return precision === undefined ? undefined : { precision, scale: 0 };
}
