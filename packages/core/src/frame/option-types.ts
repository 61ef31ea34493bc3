import type { Options } from "../plugin/options.js";

type AnyValue = string | number | boolean | readonly string[] | null | undefined;

/** Offers the known names, and accepts any other: names ignore case, and stores add their own. */
export type OptionName<O> = (keyof O & string) | (string & {});

export type OptionValue<O, Name> = Name extends keyof O ? O[Name] | (string & {}) | null | undefined : AnyValue;

export type OptionValues<O> = { readonly [Name in keyof O]?: OptionValue<O, Name> } & Readonly<
  Record<string, AnyValue>
>;

/** Adds options, each replacing any earlier one of the same name in whatever case. Null means unset, as undefined does. */
export function withOptions(earlier: Options, later: Options): Options {
  const replaced = new Set(Object.keys(later).map((name) => name.toLowerCase()));
  return {
    ...Object.fromEntries(Object.entries(earlier).filter(([name]) => !replaced.has(name.toLowerCase()))),
    ...Object.fromEntries(Object.entries(later).map(([name, value]) => [name, value ?? undefined])),
  };
}
