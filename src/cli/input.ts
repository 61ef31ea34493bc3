import { createReadStream, createWriteStream, rmSync, statSync } from "node:fs";
import { mkdtemp, readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { HeadraceError, type DataFrame } from "@headrace/core";
import type { InputFlags } from "./flags.js";
import { parseColumn, shareOptions } from "./parse.js";
import { withSession, type Session, type SessionOptions } from "./session.js";

/** Runs a command on the DataFrame that its paths and flags describe. */
export function withInput<T>(
  paths: readonly string[],
  flags: InputFlags,
  run: (df: DataFrame, session: Session) => Promise<T>,
  options?: SessionOptions,
): Promise<T> {
  return withSession(flags, async (session) => run(await loadInput(paths, flags, session), session), {
    ...options,
    paths,
  });
}

export async function loadInput(
  paths: readonly string[],
  flags: InputFlags,
  { context, signal }: Session,
  defaults: Readonly<Record<string, boolean>> = {},
): Promise<DataFrame> {
  const flatten = flags.quenya === undefined ? undefined : await quenyaProgram(flags.quenya, flags);
  const files: string[] = [];
  for (const path of paths) files.push(isStream(path) ? await spool(path, signal) : path);
  const { readOptions, parses } = await shareOptions(context, files, flags);
  let reader = context.read.defaults(defaults).options(readOptions);
  if (flags.format !== undefined) reader = reader.format(flags.format);
  if (flags.schema !== undefined) reader = reader.schema(flags.schema);
  let df = await interruptible(reader.load(files), signal);
  for (const parse of parses) df = await interruptible(parseColumn(context, df, parse, defaults), signal);
  if (flatten) df = flatten(df);
  if (flags.select !== undefined) df = df.select(flags.select.split(",").map((name) => name.trim()));
  return flags.limit === undefined ? df : df.limit(flags.limit);
}

/** Compiles first, so that a mistake in the program shows before any data is read. */
async function quenyaProgram(path: string, { strict }: InputFlags): Promise<(df: DataFrame) => DataFrame> {
  const { compile, execute } = await import("@headrace/quenya");
  const bytes = await readFile(path);
  const dsl = compile(new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-8").decode(bytes));
  if (dsl.statements.length === 0) {
    const message = "this Quenya program is empty. `headrace dsl` prints one to start from.";
    throw new HeadraceError("INVALID_ARGUMENT", message, { place: { file: path } });
  }
  return (df) => execute(dsl, df, { strict });
}

/** Inference may take long, and has nothing to clean up, so an interrupt need not wait for it. */
async function interruptible<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  const exit = (): never => process.exit(130);
  signal.addEventListener("abort", exit);
  try {
    return await work;
  } finally {
    signal.removeEventListener("abort", exit);
  }
}

function isStream(path: string): boolean {
  try {
    return path === "-" || path === "/dev/stdin" || statSync(path).isFIFO();
  } catch {
    return false;
  }
}

/** A source is read twice, for its schema and for its rows, so a stream goes to a private file until the exit. */
async function spool(path: string, signal: AbortSignal): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), "headrace-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  const file = join(folder, "stdin");
  try {
    await pipeline(
      path === "-" || path === "/dev/stdin" ? process.stdin : createReadStream(path),
      createWriteStream(file),
      { signal },
    );
  } catch (cause) {
    if (signal.aborted) throw new HeadraceError("CANCELLED", "Interrupted.", { cause });
    throw new HeadraceError(
      "IO_FAILED",
      `Cannot keep the input in ${folder}: ${(cause as Error).message}. Set TMPDIR to a larger disk.`,
      { cause },
    );
  }
  return file;
}
