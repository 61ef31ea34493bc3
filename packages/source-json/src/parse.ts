import { randomUUID } from "node:crypto";

/** A number that a double would change, or whose fraction or exponent a double would hide, or one that JSON lacks. */
export class NumberText {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export type JsonObject = { [key: string]: Json };
export type Json = null | boolean | number | string | NumberText | Json[] | JsonObject;

export const MAX_DEPTH = 90;
export const LONE_SURROGATE = /\p{Surrogate}/u;

/** The last quote is optional, so that a string that is never closed is searched only once. */
export const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"?/.source;
const NUMBER_OR_STRING = new RegExp(`${STRING}|-?\\d[\\d.eE+-]*`, "g");
/** Python writes these, and Spark reads them. */
const NOT_FINITE_OR_STRING = new RegExp(`${STRING}|(?:NaN|-?Infinity)(?=\\s*[,\\]}])`, "g");
const DELICATE = /[\d.]{16}|\.\d*0(?!\d)|\d[eE]/;
/** The same, where a number can start. Most records have no such thing, even inside their strings. */
const MAY_BE_DELICATE = /[:,[]\s*-?(?:[\d.]{16}|\d+\.\d*0(?!\d)|[\d.]+[eE])/;
const MARK = randomUUID();

export function isObject(value: Json): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof NumberText);
}

/** Parses a record, and throws an error that says why if it is not an object. */
export function parseRecord(text: string): JsonObject {
  const [value, valid] = parseLeniently(text);
  if (!isObject(value)) throw new Error("the value is not an object");
  if (text.length > 2 * MAX_DEPTH && isDeeper(value, MAX_DEPTH))
    throw new Error(`the value is nested more than ${MAX_DEPTH} deep`);
  const marked = MAY_BE_DELICATE.test(text) ? mark(valid, NUMBER_OR_STRING, DELICATE) : valid;
  if (marked === text) return value;
  return JSON.parse(marked, (_, item) =>
    typeof item === "string" && item.startsWith(MARK) ? new NumberText(item.slice(MARK.length)) : item,
  );
}

/** A well-formed number or boolean, as `parseRecord` gives it. */
export function parseToken(token: string): Json {
  return DELICATE.test(token) ? new NumberText(token) : JSON.parse(token);
}

/** Gives the value, and the text with any NaN or infinity marked. An error speaks of the text as it was given. */
function parseLeniently(text: string): [value: Json, valid: string] {
  try {
    return [JSON.parse(text), text];
  } catch (error) {
    if (!/NaN|Infinity/.test(text)) throw error;
    try {
      const valid = mark(text, NOT_FINITE_OR_STRING, /./);
      return [JSON.parse(valid), valid];
    } catch {
      throw error;
    }
  }
}

/** Node 20 does not show a reviver the text of a number, so the wanted ones pass through as marked strings. */
function mark(text: string, tokens: RegExp, wanted: RegExp): string {
  return text.replace(tokens, (token) => (token[0] !== '"' && wanted.test(token) ? `"${MARK}${token}"` : token));
}

function isDeeper(value: Json, depth: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (depth === 0) return true;
  for (const key in value) if (isDeeper((value as JsonObject)[key], depth - 1)) return true;
  return false;
}

export function toText(value: Json): string {
  if (value instanceof NumberText) return value.text;
  if (Array.isArray(value)) return `[${value.map(toText).join(",")}]`;
  return isObject(value)
    ? `{${Object.entries(value)
        .map(([key, item]) => `${JSON.stringify(key)}:${toText(item)}`)
        .join(",")}}`
    : JSON.stringify(value);
}
