// The ranges, sizes and alphabets that constraints allow, as X.691 sees them. EXCEPT, WITH COMPONENTS, patterns and
// tables take nothing away.
import type { Limit, Limits } from "../model.js";
import { Cursor, isUpper, splitAt, splitAtCommas } from "./cursor.js";
import { syntaxError } from "./lexer.js";
import { kindOf, type Resolved, type Resolver } from "./resolve.js";
import type { Scope, Scoped } from "./scope.js";
import { ScopedCache } from "./scoped-cache.js";
import { intersected, shifted, spansAsText, united, type Bound, type Span } from "./spans.js";
import type { Tokens } from "./syntax.js";
import { dereference, integerValue, MAX_CHAIN } from "./values.js";

const ASPECTS = ["values", "sizes", "alphabet"] as const;
const SIZED = new Set(["octets", "bits", "list", "text", "bmpText", "universalText"]);
const UNSEEN = new Set(["{", "ALL", "WITH", "PATTERN", "CONTAINING", "ENCODED", "CONSTRAINED", "SETTINGS"]);

type Aspect = (typeof ASPECTS)[number];

interface Allowed {
  readonly spans: readonly Span[];
  readonly extensible: boolean;
}

type Effect = Readonly<Partial<Record<Aspect, Allowed>>>;

interface Setting {
  readonly scope: Scope;
  /** What a bare value or range limits here, if anything. */
  readonly aspect: Aspect | undefined;
  readonly namedNumbers: ReadonlyMap<string, number>;
  readonly depth: number;
}

export class Constraints {
  readonly #resolver: Resolver;
  readonly #effects = new ScopedCache<Tokens, Effect>();

  constructor(resolver: Resolver) {
    this.#resolver = resolver;
  }

  /** Throws if a bound cannot be worked out. */
  limitsOf(type: Resolved): Limits | undefined {
    const effect = this.#ofType(type, 0);
    const aspects = ASPECTS.filter((aspect) => effect[aspect]?.spans.length);
    const limit = ({ spans, extensible }: Allowed): Limit => ({ spans: spansAsText(spans), extensible });
    return aspects.length === 0
      ? undefined
      : Object.fromEntries(aspects.map((aspect) => [aspect, limit(effect[aspect]!)]));
  }

  /** Of constraints that follow each other, the last says whether there may be more. */
  #ofType(type: Resolved, depth: number): Effect {
    const kind = kindOf(type);
    const constraints = [...(type.valueSets ?? []), ...type.constraints];
    if (constraints.length === 0 || (kind !== "integer" && !SIZED.has(kind))) return {};
    const aspect = kind === "integer" ? "values" : undefined;
    const namedNumbers = new Map(kind === "integer" ? this.#resolver.items(type) : []);
    const effectOf = (constraint: Scoped<Tokens>): Effect =>
      this.#effects.get(constraint, () =>
        this.#ofConstraint(constraint.syntax, { scope: constraint.scope, aspect, namedNumbers, depth }),
      );
    return constraints.map(effectOf).reduce((earlier, later) => both(earlier, later, (_, last) => last));
  }

  #ofConstraint(tokens: Tokens, outer: Setting): Effect {
    if (tokens.length === 0) return {};
    if (outer.depth > MAX_CHAIN) throw syntaxError(tokens[0], `constraints may nest up to ${MAX_CHAIN} deep`);
    const setting = { ...outer, depth: outer.depth + 1 };
    const parts = splitAtCommas(new Cursor(tokens).until("!"));
    const marker = parts.findIndex(([{ text }]) => text === "...");
    const unions = parts.slice(0, marker < 0 ? undefined : marker).flatMap((part) => splitAt(part, "|", "UNION"));
    const root = anyOf(unions.map((union) => this.#ofIntersection(union, setting)));
    if (marker < 0) return root;
    // An alphabet that may grow limits nothing.
    const extended = (allowed?: Allowed): Allowed | undefined => allowed && { ...allowed, extensible: true };
    return { values: extended(root.values), sizes: extended(root.sizes) };
  }

  #ofIntersection(tokens: Tokens, setting: Setting): Effect {
    return splitAt(tokens, "^", "INTERSECTION")
      .map((element) => this.#ofElement(new Cursor(element).until("EXCEPT"), setting))
      .reduce((first, second) => both(first, second, (a, b) => a && b), {});
  }

  #ofElement(tokens: Tokens, setting: Setting): Effect {
    if (tokens.length === 0) return {};
    const cursor = new Cursor(tokens);
    if (cursor.peek() === "(") return this.#ofConstraint(cursor.group(), setting);
    if (cursor.take("SIZE"))
      return { sizes: this.#ofConstraint(cursor.until(), { ...setting, aspect: "sizes" }).sizes };
    if (cursor.take("FROM"))
      return { alphabet: this.#ofConstraint(cursor.until(), { ...setting, aspect: "alphabet" }).alphabet };

    const low = cursor.until("..", "...");
    const { aspect } = setting;
    // Word may have made an ellipsis of the two dots.
    if (cursor.take("..") || cursor.take("..."))
      return aspect ? only(aspect, [this.#range(low, cursor.until(), setting)]) : {};
    const [{ text }] = tokens;
    if (UNSEEN.has(text) && !(text === "{" && aspect === "alphabet")) return {};
    const isType = isUpper(text) && (tokens[1]?.text !== "." || isUpper(tokens[2]?.text ?? ""));
    if (isType) return this.#ofIncluded(text === "INCLUDES" ? tokens.slice(1) : tokens, setting);
    return aspect
      ? only(
          aspect,
          this.#values(tokens, setting).map((value) => [value, value]),
        )
      : {};
  }

  #ofIncluded(syntax: Tokens, { scope, aspect, depth }: Setting): Effect {
    if (syntax.length === 0) return {};
    const effect = this.#ofType(this.#resolver.resolveTokens({ syntax, scope }), depth);
    const closed = (allowed?: Allowed): Allowed | undefined => allowed && { ...allowed, extensible: false };
    if (aspect === "sizes") return { sizes: closed(effect.values) };
    return { values: closed(effect.values), sizes: closed(effect.sizes), alphabet: effect.alphabet };
  }

  #range(low: Tokens, high: Tokens, setting: Setting): Span {
    const bound = (tokens: Tokens, step: bigint): Bound => {
      const value = tokens.filter(({ text }) => text !== "<");
      if (value.length === 0)
        throw syntaxError(low[0] ?? high[0] ?? setting.scope.module.token, "a range lacks a bound");
      if (value[0].text === "MAX") return Infinity;
      if (value[0].text === "MIN") return setting.aspect === "values" ? -Infinity : 0n;
      return shifted(this.#values(value, setting)[0] ?? 0n, value.length < tokens.length ? step : 0n);
    };
    return [bound(low, 1n), bound(high, -1n)];
  }

  /** A number, or the code points of some characters. */
  #values(tokens: Tokens, { scope, aspect, namedNumbers }: Setting): bigint[] {
    const { modules } = this.#resolver;
    const named = namedNumbers.get(tokens[0].text);
    if (aspect !== "alphabet") return [named === undefined ? integerValue(modules, tokens, scope) : BigInt(named)];
    const { syntax } = dereference(modules, { syntax: tokens, scope });
    const [{ text }] = syntax;
    if (text.startsWith('"'))
      return Array.from(text.slice(1, -1).replaceAll('""', '"'), (character) => BigInt(character.codePointAt(0)!));
    if (text !== "{") throw syntaxError(tokens[0], "expected characters");
    // A column and a row of the ASCII table, or the four bytes of a code point.
    const cells = splitAtCommas(syntax.slice(1, -1)).map((cell) => integerValue(modules, cell, scope));
    return [cells.reduce((point, cell) => point * (cells.length === 2 ? 16n : 256n) + cell, 0n)];
  }
}

function only(aspect: Aspect, spans: readonly Span[]): Effect {
  return { [aspect]: { spans: united(spans), extensible: false } };
}

function anyOf(effects: readonly Effect[]): Effect {
  const union: Partial<Record<Aspect, Allowed>> = {};
  for (const aspect of ASPECTS) {
    const parts = effects.flatMap((effect) => effect[aspect] ?? []);
    if (parts.length === 0 || parts.length < effects.length) continue;
    union[aspect] = {
      spans: united(parts.flatMap(({ spans }) => spans)),
      extensible: parts.some(({ extensible }) => extensible),
    };
  }
  return union;
}

function both(first: Effect, second: Effect, extensible: (first: boolean, second: boolean) => boolean): Effect {
  const common: Partial<Record<Aspect, Allowed>> = {};
  for (const aspect of ASPECTS) {
    const one = first[aspect];
    const other = second[aspect];
    common[aspect] =
      one && other
        ? { spans: intersected(one.spans, other.spans), extensible: extensible(one.extensible, other.extensible) }
        : (one ?? other);
  }
  return common;
}
