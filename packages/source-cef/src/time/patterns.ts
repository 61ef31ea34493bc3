// The patterns that LEEF events carry for their own times.
import { HeadraceError, timePatternParser, type TimeParts } from "@headrace/core";
import { MAX_TIME_LENGTH } from "./forms.js";

type Parser = (text: string) => TimeParts | undefined;

const MAX_PATTERNS = 256;

/** Whether the usual forms read what a pattern does, and so come first. kernel/times.ts says the same. */
export function isUsualPattern(pattern: string): boolean {
  return pattern.startsWith("MMM d") || pattern.startsWith("yyyy-MM-dd");
}

/** Compiles each pattern once. One that cannot be used reads nothing. */
export class Patterns {
  readonly #parsers = new Map<string, Parser | undefined>();
  readonly #locale: string | undefined;

  constructor(locale: string | undefined) {
    this.#locale = locale;
  }

  parse(pattern: string, text: string): TimeParts | undefined {
    if (pattern.length > MAX_TIME_LENGTH || text.length > MAX_TIME_LENGTH) return undefined;
    if (!this.#parsers.has(pattern)) {
      if (this.#parsers.size === MAX_PATTERNS) this.#parsers.clear();
      this.#parsers.set(pattern, this.#compile(pattern));
    }
    return this.#parsers.get(pattern)?.(text);
  }

  #compile(pattern: string): Parser | undefined {
    // A pattern from the data becomes a regular expression. With each field once, that has few ways to match.
    const fields = pattern.replace(/'[^']*'/g, " ").match(/([A-Za-z[])\1*/g) ?? [];
    const letters = fields.map(([letter]) => letter.replace(/[zZXxV]/, "z"));
    if (new Set(letters).size < letters.length || !letters.includes("d")) return undefined;
    try {
      return timePatternParser(pattern, this.#locale);
    } catch (error) {
      if (error instanceof HeadraceError) return undefined;
      throw error;
    }
  }
}
