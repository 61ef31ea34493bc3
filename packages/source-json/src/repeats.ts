// JSON.parse keeps the last value of a key that an object repeats, and says nothing of the others.
import { isObject, STRING, type Json } from "./parse.js";

const [QUOTE, SPACE] = Buffer.from('" ');
const TOKEN = new RegExp(`${STRING}|[{}[\\],:]`, "g");

/** A value that a later one of the same key replaced. */
export interface Repeat {
  /** The key, after those of the objects around it. */
  readonly name: string;
  readonly text: string;
}

/** An object or an array that has been opened. */
interface Scope {
  readonly prefix: string;
  /** The text of each key's latest value. */
  readonly values: Map<string, string>;
  /** The key whose value is being passed, and where that starts. */
  current?: { readonly key: string; readonly start: number };
}

/** `value` is what `text` was parsed to. */
export function repeatedKeys(text: string, value: Json): Repeat[] {
  return mostKeysIn(text) === keyCount(value) ? [] : findRepeats(text);
}

/** Every key is followed by a colon. So, now and then, is a quote within a string. */
function mostKeysIn(text: string): number {
  let count = 0;
  for (let colon = text.indexOf(":"); colon >= 0; colon = text.indexOf(":", colon + 1)) {
    let before = colon - 1;
    while (text.charCodeAt(before) <= SPACE) before--;
    if (text.charCodeAt(before) === QUOTE) count++;
  }
  return count;
}

function keyCount(value: Json): number {
  let count = 0;
  if (Array.isArray(value)) for (const item of value) count += keyCount(item);
  else if (isObject(value)) for (const key in value) count += 1 + keyCount(value[key]);
  return count;
}

function findRepeats(text: string): Repeat[] {
  const repeats: Repeat[] = [];
  const scopes: Scope[] = [];
  let lastString = "";
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    const scope = scopes.at(-1);
    if (token[0] === '"') lastString = token;
    else if (token === "{" || token === "[") {
      const prefix = (scope?.prefix ?? "") + (scope?.current ? `${scope.current.key}.` : "");
      scopes.push({ prefix, values: new Map() });
    } else if (token === ":") scope!.current = { key: JSON.parse(lastString), start: index + 1 };
    else {
      if (scope!.current) endValue(scope!, text.slice(scope!.current.start, index).trim(), repeats);
      if (token !== ",") scopes.pop();
    }
  }
  return repeats;
}

function endValue({ prefix, values, current }: Scope, text: string, repeats: Repeat[]): void {
  const { key } = current!;
  const earlier = values.get(key);
  if (earlier !== undefined) repeats.push({ name: prefix + key, text: earlier });
  values.set(key, text);
}
