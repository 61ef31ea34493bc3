import {
  decodeRecords,
  isArray,
  isStruct,
  type BlockDecoder,
  type DataType,
  type FormatScan,
  type Schema,
} from "@headrace/core";
import type { JsonOptions } from "./options.js";
import { isObject, NumberText, parseRecord, toText, type Json, type JsonObject } from "./parse.js";

/** Readies a parsed value for core's conversion. What cannot fit becomes its text, to be reported as such. */
type Fitter = (value: Json) => unknown;

export function createDecoder(scan: FormatScan<JsonOptions, undefined>): BlockDecoder {
  const fit = objectFitter(scan.schema);
  return decodeRecords(scan, (record) => fit(parseRecord(record.toString())));
}

function fitter(type: DataType): Fitter {
  if (isStruct(type)) {
    const fit = objectFitter(type);
    return (value) => (isObject(value) ? fit(value) : value === null ? null : toText(value));
  }
  if (isArray(type)) {
    const fit = fitter(type.element);
    return (value) => (Array.isArray(value) ? value.map(fit) : value === null ? null : toText(value));
  }
  return (value) => {
    // As in Spark, a number is a time in seconds.
    if (type === "timestamp" && typeof value === "number") return Math.round(value * 1000);
    if (typeof value !== "object" || value === null) return value;
    // A whole number may be written with a fraction of zeros.
    return value instanceof NumberText && (type === "int" || type === "long")
      ? value.text.replace(/\.0+$/, "")
      : toText(value);
  };
}

function objectFitter({ fields }: Schema): (object: JsonObject) => object {
  const fitters = new Map(fields.map(({ name, type }) => [name, fitter(type)]));
  return (object) => {
    const fitted = object as Record<string, unknown>;
    for (const key in object) fitted[key] = (fitters.get(key) ?? unknownField)(object[key]);
    return fitted;
  };
}

/** A value with nothing in it is no loss. */
function unknownField(value: Json): unknown {
  const isHollow = (item: Json): boolean =>
    item === null || (typeof item === "object" && !(item instanceof NumberText) && Object.values(item).every(isHollow));
  const revived = (item: Json): unknown =>
    item instanceof NumberText
      ? /^-?\d+$/.test(item.text)
        ? BigInt(item.text)
        : item.text
      : Array.isArray(item)
        ? item.map(revived)
        : isObject(item)
          ? new Map(Object.entries(item).map(([key, inner]) => [key, revived(inner)]))
          : item;
  return isHollow(value) ? null : revived(value);
}
