import { describeReport, type Context } from "@headrace/core";
import { createContext } from "../context.js";
import type { ContextFlags } from "./flags.js";
import { ProgressBar } from "./progress.js";

export interface Session {
  readonly context: Context;
  /** Aborts on Ctrl-C, so that a command can clean up. A second Ctrl-C ends it at once. */
  readonly signal: AbortSignal;
}

export interface SessionOptions {
  /** Whether a progress bar may be drawn, if standard error is a terminal. */
  readonly progress?: boolean;
  /** Whether each action's problems are printed when it ends. By default they wait until the command has. */
  readonly warnAtOnce?: boolean;
}

/** Runs a command with a context made from the flags. Problems and progress go to standard error. */
export async function withSession<T>(
  flags: ContextFlags,
  run: (session: Session) => Promise<T>,
  { progress = true, warnAtOnce = false }: SessionOptions = {},
): Promise<T> {
  const bar = progress && process.stderr.isTTY ? new ProgressBar(process.stderr) : undefined;
  const warnings: string[] = [];
  const warn = (): void => warnings.splice(0).forEach((warning) => console.error(`headrace: warning: ${warning}`));
  const spark = flags.spark === undefined ? undefined : { master: flags.spark };
  const context = createContext({
    workers: flags.workers,
    runner: spark && (await import("@headrace/spark")).sparkRunner(spark),
    onProgress: (state) => bar?.update(state),
    onReport(report) {
      warnings.push(...describeReport(report));
      if (warnAtOnce) warn();
    },
  });
  const interrupt = new AbortController();
  const abort = (): void => interrupt.abort();
  process.once("SIGINT", abort).once("SIGTERM", abort);
  try {
    for (const module of flags.plugin ?? []) await context.register(module);
    return await run({ context, signal: interrupt.signal });
  } finally {
    process.off("SIGINT", abort).off("SIGTERM", abort);
    bar?.clear();
    warn();
    await context.close();
  }
}
