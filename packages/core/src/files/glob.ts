// Hadoop's globs. Shell glob libraries differ from them on `**`, `{a}`, `{1..3}`, `!` and parentheses.
import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";

const MAX_ALTERNATIVES = 10_000;
const MAX_LENGTH = 32_768;
/** The characters of all the texts that are made on the way to the alternatives. */
const MAX_EXPANDED = 32_000_000;

/** Tests one character; the star stands for any run of them. */
type Element = "*" | ((char: string) => boolean);

export function hasWildcard(text: string): boolean {
  return /[*?[{\\]/.test(text);
}

/** The patterns that `{a,b}` groups stand for. Groups may nest, and hold `/`. */
export function expandBraces(pattern: string): string[] {
  if (pattern.length > MAX_LENGTH)
    throw new HeadraceError("LIMIT_EXCEEDED", `A glob may have up to ${MAX_LENGTH} characters.`);
  // For each open group: what came before it, and its finished alternatives.
  const open: { before: string[]; done: string[] }[] = [];
  let current = [""];
  let expanded = 0;
  for (const [token] of pattern.matchAll(/\\[^]|[^\\{},]+|[^]/g)) {
    const group = open.at(-1);
    if (token === "{") {
      open.push({ before: current, done: [] });
      current = [""];
    } else if (group && (token === "," || token === "}")) {
      group.done.push(...current);
      if (group.before.length * group.done.length > MAX_ALTERNATIVES) {
        throw new HeadraceError(
          "LIMIT_EXCEEDED",
          `A glob's braces may give up to ${MAX_ALTERNATIVES} alternatives. Use * or [a-z].`,
        );
      }
      current =
        token === "," ? [""] : open.pop()!.before.flatMap((before) => group.done.map((after) => before + after));
    } else current = current.map((text) => text + token);
    if ((expanded += current.reduce((sum, { length }) => sum + length + 1, 0)) > MAX_EXPANDED)
      throw new HeadraceError("LIMIT_EXCEEDED", "A glob's braces expand to too many characters. Use * or [a-z].");
  }
  if (open.length > 0) throw unclosed("{", pattern);
  return [...new Set(current)];
}

/** Compiles a pattern for one file name, with no braces left in it. */
export function nameMatcher(pattern: string): (name: string) => boolean {
  const elements = Array.from(
    pattern.matchAll(/\\([^])|\[([!^]?)((?:\\[^]|[^\\\]])+)\]|[^]/gu),
    ([token, escaped, negated, set]): Element => {
      if (set !== undefined) return setElement(set, negated !== "");
      if (token === "[") throw unclosed("[", pattern);
      return token === "*" ? "*" : token === "?" ? () => true : (char) => char === (escaped ?? token);
    },
  );
  return (name) => matches(elements, [...name]);
}

function setElement(set: string, negated: boolean): Element {
  const ranges = Array.from(set.matchAll(/\\?([^])(?:-\\?([^]))?/gu), ([, first, last = first]) => [first, last]);
  return (char) => ranges.some(([first, last]) => char >= first && char <= last) !== negated;
}

/** Only the latest star is ever retried, so many stars cost no more than one. */
function matches(elements: readonly Element[], chars: readonly string[]): boolean {
  let next = 0;
  let star = -1;
  let starAt = 0;
  for (let at = 0; at < chars.length;) {
    const element: Element | undefined = elements[next];
    if (element === "*") [star, starAt] = [next++, at];
    else if (element?.(chars[at])) [next, at] = [next + 1, at + 1];
    else if (star < 0) return false;
    else [next, at] = [star + 1, ++starAt];
  }
  return elements.slice(next).every((element) => element === "*");
}

function unclosed(bracket: string, pattern: string): HeadraceError {
  return new HeadraceError(
    "INVALID_ARGUMENT",
    `The glob ${quoted(pattern)} has an unclosed "${bracket}". Close it, or put a backslash before it.`,
  );
}
