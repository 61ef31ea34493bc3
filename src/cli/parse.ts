import type { Context, DataFrame } from "@headrace/core";
import type { InputFlags, ParseFlag } from "./flags.js";
import { optionNames } from "./formats.js";

export interface SharedOptions {
  readonly readOptions: Readonly<Record<string, string>>;
  readonly parses: readonly ParseFlag[];
}

/** Of the command's `defaults`, the format takes those that it has and that the flags do not set. */
export async function parseColumn(
  context: Context,
  df: DataFrame,
  { column, format, options }: ParseFlag,
  defaults: Readonly<Record<string, boolean>>,
): Promise<DataFrame> {
  const names = await optionNames(context, [format]);
  const taken = Object.entries(defaults).filter(([key]) => names.includes(key.toLowerCase()));
  return df.parse(column, format, { ...Object.fromEntries(taken), ...options });
}

/** These say what a log's times mean, so they hold for its parsed columns too. A column has no file time. */
function isAboutTimes([key, value]: readonly [string, string]): boolean {
  const name = key.toLowerCase();
  return name === "nearestto"
    ? value.toLowerCase() !== "file"
    : ["timezone", "year", "zoneabbreviations"].includes(name);
}

/**
 * An option given with -o that the files' format lacks, or that is about times, goes to each parsed format that has
 * it.
 */
export async function shareOptions(
  context: Context,
  files: readonly string[],
  { format, option = {}, parse = [] }: InputFlags,
): Promise<SharedOptions> {
  const given = Object.entries(option);
  if (given.length === 0 || parse.length === 0) return { readOptions: option, parses: parse };
  const readerNames = await optionNames(context, [format ?? (await context.guessFormat(files, option))]);
  const isReaders = (key: string): boolean => readerNames.includes(key.toLowerCase());
  const spare = given.filter((entry) => !isReaders(entry[0]) || isAboutTimes(entry));
  const moved = new Set<string>();
  const parses: ParseFlag[] = [];
  for (const flag of parse) {
    const names = await optionNames(context, [flag.format]);
    const share = spare.filter(([key]) => names.includes(key.toLowerCase()));
    for (const [key] of share) if (!isReaders(key)) moved.add(key);
    parses.push({ ...flag, options: { ...Object.fromEntries(share), ...flag.options } });
  }
  return { readOptions: Object.fromEntries(given.filter(([key]) => !moved.has(key))), parses };
}
