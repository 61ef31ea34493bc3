import { describeReport, type Context, type Report } from "@headrace/core";
import { createContext } from "../context.js";
import type { ContextFlags } from "./flags.js";
import { ProgressBar } from "./progress.js";
import { checkReportFile, writeReportFile } from "./report-file.js";

export interface Session {
  readonly context: Context;
  /** Aborts on Ctrl-C, so that a command can clean up. A second Ctrl-C ends it at once. */
  readonly signal: AbortSignal;
  /** Keeps a likely cause, to print if the command meets a problem or fails. */
  readonly hint: (text: string) => void;
}

export interface SessionOptions {
  /** Whether a progress bar may be drawn, if standard error is a terminal. */
  readonly progress?: boolean;
  /** Whether each action's problems are printed when it ends. By default they wait until the command has. */
  readonly warnAtOnce?: boolean;
  /** Whether the command saves its rows, and so should say how problems could have stopped that. */
  readonly saves?: boolean;
  /** The inputs and the output, which the report must not replace. */
  readonly paths?: readonly string[];
}

const FAIL_ON_HINT = "The output was written all the same. With --fail-on any, or these kinds, it would not have been.";

/** Runs a command with a context made from the flags. Problems and progress go to standard error. */
export async function withSession<T>(
  flags: ContextFlags,
  run: (session: Session) => Promise<T>,
  { progress = true, warnAtOnce = false, saves = false, paths = [] }: SessionOptions = {},
): Promise<T> {
  if (flags.report !== undefined) await checkReportFile(flags.report, paths);
  const bar = progress && process.stderr.isTTY ? new ProgressBar(process.stderr) : undefined;
  const reports: Report[] = [];
  const spark = flags.spark === undefined ? undefined : { master: flags.spark };
  const context = createContext({
    workers: flags.workers,
    runner: spark && (await import("@headrace/spark")).sparkRunner(spark),
    setup: flags.setup,
    failOn: flags.failOn,
    onProgress: (state) => bar?.update(state),
    onReport(report) {
      reports.push(report);
      if (warnAtOnce) describeReport(report).forEach(warn);
    },
  });
  const interrupt = new AbortController();
  const abort = (): void => interrupt.abort();
  const hints: string[] = [];
  let failure: unknown;
  process.once("SIGINT", abort).once("SIGTERM", abort);
  try {
    for (const module of flags.plugin ?? []) await context.register(module);
    return await run({ context, signal: interrupt.signal, hint: (text) => void hints.push(text) });
  } catch (error) {
    failure = error;
    throw error;
  } finally {
    process.off("SIGINT", abort).off("SIGTERM", abort);
    bar?.clear();
    if (!warnAtOnce) reports.flatMap(describeReport).forEach(warn);
    if (reports.length > 0 || (failure !== undefined && !interrupt.signal.aborted)) hints.forEach(warn);
    const couldHaveFailed = reports.some(({ counts }) => Object.keys(counts).some((kind) => kind !== "leftover-files"));
    if (saves && couldHaveFailed && failure === undefined && flags.failOn === undefined) warn(FAIL_ON_HINT);
    await context.close();
    if (flags.report !== undefined) await writeReportFile(flags.report, reports, failure);
  }
}

function warn(warning: string): void {
  console.error(`headrace: warning: ${warning}`);
}
