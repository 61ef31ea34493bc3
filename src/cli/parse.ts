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

/** An option given with -o that the files' format lacks goes to each parsed format that has it. */
export async function shareOptions(
  context: Context,
  files: readonly string[],
  { format, option = {}, parse = [] }: InputFlags,
): Promise<SharedOptions> {
  const given = Object.entries(option);
  if (given.length === 0 || parse.length === 0) return { readOptions: option, parses: parse };
  const readerNames = await optionNames(context, [format ?? (await context.guessFormat(files, option))]);
  const spare = given.filter(([key]) => !readerNames.includes(key.toLowerCase()));
  const moved = new Set<string>();
  const parses: ParseFlag[] = [];
  for (const flag of parse) {
    const names = await optionNames(context, [flag.format]);
    const share = spare.filter(([key]) => names.includes(key.toLowerCase()));
    for (const [key] of share) moved.add(key);
    parses.push({ ...flag, options: { ...Object.fromEntries(share), ...flag.options } });
  }
  return { readOptions: Object.fromEntries(given.filter(([key]) => !moved.has(key))), parses };
}
