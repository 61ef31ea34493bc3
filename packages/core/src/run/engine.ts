import { availableParallelism } from "node:os";
import { BUILTINS } from "../files/builtins.js";
import type { Plan } from "../plan/plan.js";
import { parseFailOn, type FailOn } from "../plugin/fail-on.js";
import { Injector } from "../plugin/injector.js";
import { Registry, type PluginReference } from "../plugin/registry.js";
import { describeReport, type Report, type ReportBuilder } from "../plugin/report.js";
import { MIB } from "../support/bytes.js";
import { HeadraceError } from "../support/errors.js";
import { threadRunner, type Runner } from "./runner.js";

export interface Progress {
  /** Of the files as they are stored, so before decompression. */
  readonly bytesRead: number;
  readonly totalBytes?: number;
  readonly rows: number;
}

export interface ContextOptions {
  /** How many worker threads an action may use; 0 is the calling thread. By default one a core, up to 8. */
  readonly workers?: number;
  /** The bytes that one task reads. By default 8 MiB, or what the runner prefers. */
  readonly splitSize?: number;
  /** Runs tasks in place of the worker threads. */
  readonly runner?: Runner;
  /** Called once by each action that met problems. Without it they give one process warning. */
  readonly onReport?: (report: Report) => void;
  /** Fails an action that meets `any` problem, or one of these kinds. A write then commits nothing. */
  readonly failOn?: FailOn;
  readonly onProgress?: (progress: Progress) => void;
  /** Plugins to import when they are first used. */
  readonly plugins?: readonly PluginReference[];
  /**
   * A module whose default export fills a tsyringe container, for the dependencies of class plugins. It is given this
   * context's container, and that of each worker thread and Spark executor, once each and before any plugin is used.
   *
   * @example
   * // setup.ts: export default (container) => container.register("Rates", { useValue: rates });
   * const context = createContext({ setup: "./setup.ts" });
   */
  readonly setup?: string | URL;
}

/** An action under way. */
export interface RunningAction {
  readonly problems: ReportBuilder;
  /** Set when it only reads a sample, as its children then do. */
  readonly isSample?: boolean;
  abort(reason: Error): void;
}

/** The settings, plugins and threads that a context's DataFrames share. */
export class Engine {
  readonly registry: Registry;
  readonly workers: number;
  readonly splitSize: number;
  readonly options: ContextOptions;
  readonly failOn: readonly string[];
  /** Absent when all work is done on the calling thread. */
  readonly runner: Runner | undefined;
  /** By the signal that their hosts have. */
  readonly actions = new Map<AbortSignal, RunningAction>();
  /** For SQL, by name in lower case. */
  readonly views = new Map<string, { readonly name: string; readonly plan: Plan }>();

  constructor(options: ContextOptions) {
    this.options = options;
    this.failOn = parseFailOn(options.failOn ?? []);
    this.workers = wholeNumber("workers", options.workers ?? Math.min(8, availableParallelism()), 0);
    // With one thread, splitting would be all cost: some formats read a whole file to find where it can be cut.
    const usual = this.workers > 1 || options.runner ? 8 * MIB : Number.MAX_SAFE_INTEGER;
    this.splitSize = wholeNumber("splitSize", options.splitSize ?? options.runner?.splitSize ?? usual, 1);
    this.registry = new Registry([...BUILTINS, ...(options.plugins ?? [])], new Injector(options.setup));
    this.runner = options.runner ?? (this.workers > 0 ? threadRunner(this.workers) : undefined);
  }

  deliver(report: Report, muted: readonly string[] = []): void {
    if (this.options.onReport) return this.options.onReport(report);
    const counts = Object.fromEntries(Object.entries(report.counts).filter(([kind]) => !muted.includes(kind)));
    const lines = describeReport({ ...report, counts });
    if (lines.length > 0)
      process.emitWarning(
        [...lines, "Give createContext an onReport to handle these yourself."].join("\n"),
        "HeadraceWarning",
      );
  }

  async close(): Promise<void> {
    for (const action of this.actions.values()) action.abort(new Error("The context was closed."));
    await this.runner?.close?.();
  }
}

export function wholeNumber(name: string, value: number, least: number): number {
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw new HeadraceError("INVALID_ARGUMENT", `${name} must be a whole number from ${least}, not ${String(value)}.`);
}
