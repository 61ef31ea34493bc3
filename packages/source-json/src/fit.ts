// What parsed values become before core converts them.
import { isArray, isDecimal, isStruct, quoted, type DataType, type Loss, type Schema } from "@headrace/core";
import { isObject, LONE_SURROGATE, NumberText, parseRecord, toText, type Json, type JsonObject } from "./parse.js";

/** Readies a parsed value for core's conversion. What cannot fit becomes its text, to be reported as such. */
type Fitter = (value: Json) => unknown;

interface Fitting {
  readonly isSampled: boolean;
  /** Hears of a value of the record at hand that its cell does not give back. */
  onChanged(loss: Loss): void;
}

/** A leading zero or a plus sign, which marks a code or a telephone number. */
const CODE = /^\s*(?:\+[\d.]|-?0\d)[\d.]*\s*$/;
const SECONDS = /^(-?\d{1,13})(?:\.(\d{1,6})(\d*))?$/;

export function fitter(name: string, type: DataType, fitting: Fitting): Fitter {
  if (isStruct(type)) {
    const fit = objectFitter(type, `${name}.`, fitting);
    return (value) => (isObject(value) ? fit(value) : value === null ? null : toText(value));
  }
  if (isArray(type)) {
    const fit = fitter(name, type.element, fitting);
    return (value) => (Array.isArray(value) ? value.map(fit) : value === null ? null : toText(value));
  }
  if (type === "timestamp") return timeFitter(name, fitting);
  const checkText = textCheck(name, type, fitting);
  return (value) => {
    if (typeof value === "string") checkText?.(value);
    if (typeof value !== "object" || value === null) return value;
    // A whole number may be written with a fraction of zeros.
    return value instanceof NumberText && (type === "int" || type === "long")
      ? value.text.replace(/\.0+$/, "")
      : toText(value);
  };
}

function textCheck(
  name: string,
  type: DataType,
  { isSampled, onChanged }: Fitting,
): ((text: string) => void) | undefined {
  if (type === "string") {
    const message = `a text in ${quoted(name)} has half of a surrogate pair, which became U+FFFD`;
    const remedy = "Set rescuedDataColumn to keep such values.";
    return (value) => LONE_SURROGATE.test(value) && onChanged({ name, value, message, remedy });
  }
  if (!isSampled || !(type === "long" || type === "double" || isDecimal(type))) return undefined;
  const remedy = "Leave out samplingRatio, or make the field a string in a schema.";
  return (value) => {
    if (!CODE.test(value)) return;
    const message = `${quoted(value)} in ${quoted(name)} was read as a number, which drops its leading zero or sign`;
    onChanged({ name, value, message, remedy });
  };
}

/** As in Spark, a number is a time in seconds. */
function timeFitter(name: string, { onChanged }: Fitting): Fitter {
  return (value) => {
    if (typeof value === "string" || value === null) return value;
    const text = toText(value);
    const [, whole, fraction = "", rest = ""] = SECONDS.exec(text) ?? [];
    if (whole === undefined) return typeof value === "number" ? Math.round(value * 1000) : text;
    if (/[1-9]/.test(rest)) onChanged({ name, value: text, type: "timestamp" });
    return BigInt(whole + fraction.padEnd(6, "0"));
  };
}

export function objectFitter({ fields }: Schema, prefix: string, fitting: Fitting): (object: JsonObject) => object {
  const fitters = new Map(fields.map(({ name, type }) => [name, fitter(prefix + name, type, fitting)]));
  return (object) => {
    const fitted = object as Record<string, unknown>;
    for (const key in object) fitted[key] = (fitters.get(key) ?? unknownField)(object[key]);
    return fitted;
  };
}

/** A value with nothing in it is no loss. */
function unknownField(value: Json): unknown {
  return isHollow(value) ? null : revived(value);
}

function isHollow(value: Json): boolean {
  if (value === null) return true;
  return typeof value === "object" && !(value instanceof NumberText) && Object.values(value).every(isHollow);
}

export function replacedValue(text: string): unknown {
  return revived(parseRecord(`{"value":${text}}`).value);
}

/** A parsed value as the rescued data column takes it. */
function revived(value: Json): unknown {
  if (value instanceof NumberText) return /^-?\d+$/.test(value.text) ? BigInt(value.text) : value.text;
  if (Array.isArray(value)) return value.map(revived);
  return isObject(value) ? new Map(Object.entries(value).map(([key, inner]) => [key, revived(inner)])) : value;
}
