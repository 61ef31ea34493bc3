import { readFile } from "node:fs/promises";
import { HeadraceError, type DataFrame } from "@headrace/core";
import type { InputFlags } from "./flags.js";
import { Pace } from "./pace.js";
import { parseColumn, shareOptions } from "./parse.js";
import { withSession, type Session, type SessionOptions } from "./session.js";
import { isPipe, spool, type Spooled } from "./spool.js";

const LIVE_HINT =
  "The pipe was slow, so its columns came from the rows that arrived first. Give --wait to take them from all of it, " +
  "or --schema.";

export interface LoadSettings {
  /** Read options, for the formats that have them. */
  readonly defaults?: Readonly<Record<string, boolean>>;
  /** Whether a pipe that is slow to end is read as it comes. */
  readonly mayBeLive?: boolean;
}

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
  { context, signal, hint }: Session,
  { defaults = {}, mayBeLive = false }: LoadSettings = {},
): Promise<DataFrame> {
  const flatten = flags.quenya === undefined ? undefined : await quenyaProgram(flags.quenya, flags);
  const inputs: Spooled[] = [];
  for (const path of paths) {
    const pace = mayBeLive ? new Pace(flags.schema !== undefined) : undefined;
    inputs.push(isPipe(path) ? await spool(path, signal, pace) : { file: path });
  }
  if (flags.schema === undefined && inputs.some(({ stream }) => stream)) hint(LIVE_HINT);
  const files = inputs.map(({ file }) => file);
  const { readOptions, parses } = await shareOptions(context, files, flags);
  let reader = context.read.defaults(defaults).options(readOptions);
  if (flags.format !== undefined) reader = reader.format(flags.format);
  if (flags.schema !== undefined) reader = reader.schema(flags.schema);
  let df = await interruptible(reader.load(inputs.map(({ file, stream }) => stream ?? file)), signal);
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
