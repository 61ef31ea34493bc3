import { PROBLEM_KINDS, quoted, suggest } from "@headrace/core";
import { InvalidArgumentError, type Command } from "commander";
import { createContext } from "../context.js";
import { BUNDLED_PLUGINS } from "../plugins.js";

export interface ContextFlags {
  readonly workers?: number;
  readonly spark?: string;
  readonly plugin?: readonly string[];
  readonly setup?: string;
  readonly failOn?: string;
  readonly report?: string;
}

/** One --parse, with the --parse-option flags that follow it. */
export interface ParseFlag {
  readonly column: string;
  readonly format: string;
  readonly options: Readonly<Record<string, string>>;
}

export interface InputFlags extends ContextFlags {
  readonly format?: string;
  readonly option?: Readonly<Record<string, string>>;
  readonly schema?: string;
  readonly parse?: readonly ParseFlag[];
  readonly quenya?: string;
  readonly strict?: boolean;
  readonly select?: string;
  readonly limit?: number;
}

export function contextFlags(command: Command): Command {
  return command
    .option("--workers <n>", "the number of worker threads; 0 is none (default: one a core)", wholeNumber)
    .option("--spark <master>", "run the tasks on Apache Spark, as with spark-submit --master")
    .option("--plugin <module>", "register a plugin; may be repeated", (module: string, earlier: string[] = []) => [
      ...earlier,
      module,
    ])
    .option("--setup <module>", "fill the container of every thread, for plugins that are classes");
}

export function problemFlags(command: Command): Command {
  return command
    .option("--fail-on <kinds>", "fail, and write nothing, on any problem or on these kinds, with commas between")
    .option("--report <file>", "write the problems that were met to this file, as JSON")
    .hook("preAction", () => checkKinds(command));
}

/** A misspelt kind would let a job pass that was meant to fail. Only a plugin can have kinds that we do not know. */
async function checkKinds(command: Command): Promise<void> {
  const { failOn = "any", plugin, format, parse = [] } = command.opts<InputFlags>();
  if (plugin || command.name() === "sql") return;
  const known = ["any", "none", ...PROBLEM_KINDS];
  const stray = failOn.split(",").find((kind) => !known.includes(kind.trim().toLowerCase()));
  if (stray === undefined) return;
  for (const name of [format, ...parse.map((flag) => flag.format)]) if (!(await isBundled(name))) return;
  command.error(`error: --fail-on has no kind ${quoted(stray)}. ${suggest(stray, known)}`);
}

async function isBundled(format: string | undefined): Promise<boolean> {
  if (format === undefined || BUNDLED_PLUGINS.some(({ names }) => names.includes(format))) return true;
  return createContext({ workers: 0 }).givesWay(format);
}

export function saveFlags(command: Command): Command {
  return command
    .option("--mode <mode>", "if the output exists: error, ignore, append or overwrite", "error")
    .option("--partition-by <columns>", "write a key=value directory for each value of these columns")
    .option("-y, --yes", "overwrite a directory of other files without asking");
}

export function optionFlag(command: Command): Command {
  return command.option("-o, --option <key=value>", "an option of the format; may be repeated", keyValue);
}

/** For a command that reads rows, and so meets their problems. */
export function inputFlags(command: Command): Command {
  return problemFlags(loadFlags(command));
}

export function loadFlags(command: Command): Command {
  command
    .argument("<path...>", "files, directories or globs; - is standard input")
    .option("-f, --format <name>", "the format (default: guessed from the first file)")
    .option("--schema <ddl>", 'columns in place of inference, as in "src string, dpt int"');
  return contextFlags(parseFlags(optionFlag(command)));
}

function parseFlags(command: Command): Command {
  function addOption(text: string): void {
    const parses = command.opts<InputFlags>().parse ?? [];
    const last = parses.at(-1);
    if (!last) throw new InvalidArgumentError("It must follow the --parse that it is for.");
    command.setOptionValue("parse", parses.with(-1, { ...last, options: keyValue(text, last.options) }));
  }
  return command
    .option("--parse <column=format>", "decode each cell of a column as a record; may be repeated", columnFormat)
    .option("--parse-option <key=value>", "an option of the --parse before it; may be repeated", addOption);
}

function columnFormat(text: string, earlier: readonly ParseFlag[] = []): ParseFlag[] {
  const [, column, format] = /^(.+)=([^=]+)$/s.exec(text) ?? [];
  if (column === undefined) throw new InvalidArgumentError("It must be a column and a format, as in _raw=cef.");
  return [...earlier, { column, format, options: {} }];
}

export function rowFlags(command: Command): Command {
  return command
    .option("--quenya <file>", "flatten the rows with this Quenya program")
    .option("--strict", "make errors of Quenya's missing paths, repeated aliases and lossy casts")
    .option("--select <columns>", "only these columns, with commas between")
    .option("-n, --limit <rows>", "at most this many rows", wholeNumber);
}

export function writeOptionFlag(command: Command): Command {
  return command.option("-w, --write-option <key=value>", "an option for writing; may be repeated", keyValue);
}

export function wholeNumber(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number.");
}

/** A key with no value is `true`. */
export function keyValue(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const [, key, value = "true"] = /^([^=]*)(?:=(.*))?$/s.exec(text)!;
  return { ...earlier, [key]: value };
}
