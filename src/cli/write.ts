import { HeadraceError, type Context, type DataFrame, type DataFrameWriter } from "@headrace/core";
import { confirmOverwrite } from "./confirm.js";
import type { InputFlags } from "./flags.js";
import { optionNames } from "./formats.js";
import { writeOut } from "./output.js";

export interface WriteFlags extends InputFlags {
  readonly to?: string;
  readonly writeOption?: Readonly<Record<string, string>>;
  readonly mode?: string;
  readonly partitionBy?: string;
  readonly yes?: boolean;
}

/** What to write, with the flags that are left for reading. */
export interface Output {
  readonly input: InputFlags;
  writer(df: DataFrame<object>): DataFrameWriter;
}

/** Works out the format and options from the flags and, if there is one, the target's name. */
export async function planOutput(context: Context, flags: WriteFlags, target?: string): Promise<Output> {
  const { extension, compression } = endingOf(target ?? "");
  const format = flags.to ?? (await formatOf(context, extension, target!));
  const { name, writer } = await context.describeFormat(format);
  const partitionBy = flags.partitionBy?.split(",") ?? [];
  const namesFile = writer?.extensions.includes(extension);
  const defaults = {
    ...(name === "csv" && { header: true, ...(extension === ".tsv" && { sep: "\t" }) }),
    ...(name === "arrow" && (target === undefined || extension === ".arrows") && { ipc: "stream" }),
    ...(name === "asn1" && sharedAsn1Options(flags.option ?? {})),
    ...((compression === "gzip" || (compression && namesFile)) && { compression }),
    ...(namesFile && partitionBy.length === 0 && flags.mode !== "append" && { singleFile: true }),
  };

  // An option given with -o goes to the writer if only the writer can mean it.
  const given = Object.entries(flags.option ?? {});
  const writerNames = ["singleFile", ...(writer?.options.map((option) => option.name) ?? [])].map((option) =>
    option.toLowerCase(),
  );
  const candidates = given.filter(([key]) => writerNames.includes(key.toLowerCase()));
  const readerNames = candidates.length > 0 ? await readOptionNames(context, flags) : [];
  const moved = candidates.filter(([key]) => !readerNames.includes(key.toLowerCase()));
  return {
    input: { ...flags, option: Object.fromEntries(given.filter((entry) => !moved.includes(entry))) },
    writer: (df) =>
      df.write
        .format(format)
        .options(defaults)
        .options(Object.fromEntries(moved))
        .options(flags.writeOption ?? {})
        .mode(flags.mode ?? "error")
        .partitionBy(partitionBy),
  };
}

/** A person at a terminal is asked before an overwrite deletes other files. A script is not. */
export function save(writer: DataFrameWriter, target: string, { yes }: WriteFlags, signal: AbortSignal): Promise<void> {
  const asks = !yes && process.stderr.isTTY && process.stdin.isTTY;
  if (!asks) return writer.save(target, { signal });
  // The SQL prompt has the terminal in raw mode, and would take the answer for a statement.
  if (process.stdin.isRaw) return writer.save(target, { signal, confirmOverwrite: refuseAtPrompt });
  return writer.save(target, { signal, confirmOverwrite: (paths) => confirmOverwrite(paths, signal) });
}

function refuseAtPrompt([file]: readonly string[]): never {
  throw new HeadraceError("PATH_EXISTS", "the overwrite would delete this. Give --yes to allow that.", {
    place: { file },
  });
}

export async function printStream(writer: DataFrameWriter, signal: AbortSignal): Promise<void> {
  for await (const chunk of writer.stream({ signal })) await writeOut(chunk);
}

/** `.zip` counts only after a format's extension: by itself, it may name a directory of part files. */
function endingOf(target: string): { readonly extension: string; readonly compression?: string } {
  const name = target.toLowerCase();
  const [, zipped] = /(\.[a-z]+)\.zip$/.exec(name) ?? [];
  if (zipped) return { extension: zipped, compression: "zip" };
  const [, extension = "", gzip] = /(\.\w+?)?(\.gz)?$/.exec(name)!;
  return { extension, compression: gzip && "gzip" };
}

/** ASN.1 is written with the schema that it was read with, unless -w gives another. */
function sharedAsn1Options(read: Readonly<Record<string, unknown>>): Record<string, unknown> {
  const isInWrapper = Object.keys(read).some((key) => /^recordPath$/i.test(key));
  const isShared = (key: string): boolean =>
    /^(schemaFilePath|typesById|openTypes|timeZone)$/i.test(key) || (/^mainTag$/i.test(key) && !isInWrapper);
  return Object.fromEntries(Object.entries(read).filter(([key]) => isShared(key)));
}

const isAsn1 = (name: string): boolean => name === "asn1" || name === "asn1V1";

async function formatOf(context: Context, extension: string, target: string): Promise<string> {
  // A user's own writer of .der or .ber wins over the bundled one.
  const names = context.formats().sort((a, b) => Number(isAsn1(a)) - Number(isAsn1(b)));
  for (const name of extension ? names : [])
    if ((await context.describeFormat(name)).writer?.extensions.includes(extension)) return name;
  throw new HeadraceError(
    "UNKNOWN_FORMAT",
    "its name does not tell what to write. End it in an extension such as .csv, or give --to.",
    { place: { file: target } },
  );
}

function readOptionNames(context: Context, { format, parse = [] }: InputFlags): Promise<string[]> {
  const read = format === undefined ? context.formats() : [format];
  return optionNames(context, [...read, ...parse.map((flag) => flag.format)]);
}
