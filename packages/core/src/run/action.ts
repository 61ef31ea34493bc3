import type { Batch } from "../columns/batch.js";
import { isFileSource } from "../file-source/define.js";
import { serveInputs } from "../files/given/serve.js";
import { mutedKinds, parsesOf, type Plan, type Source } from "../plan/plan.js";
import { dividePlan, type DividedPlan } from "../plan/pushdown.js";
import { schemaAfter } from "../plan/steps.js";
import { failOnReport } from "../plugin/fail-on.js";
import { describeLive, PluginHost } from "../plugin/host.js";
import type { Options } from "../plugin/options.js";
import { ReportBuilder, type Report } from "../plugin/report.js";
import type { FieldPath } from "../schema/paths.js";
import { giveWay, peek, whenLeft, type AnyIterable } from "../support/async.js";
import { MIB } from "../support/bytes.js";
import { explained, throwIfCancelled } from "../support/errors.js";
import type { Sink, SinkOutput } from "../write/sink.js";
import type { Engine, RunningAction } from "./engine.js";
import { Claims, inputsTiedToThread, sourceStreams } from "./given.js";
import { applySteps } from "./steps.js";
import { runTask, type Task, type TaskEvent } from "./task.js";

/** Threads take about as long to start as one takes to read this much. */
const SMALL_INPUT_BYTES = 4 * MIB;
const SMALL_LIMIT = 10_000;

type Parent = Pick<RunningAction, "problems" | "isSample">;

/** One run of a plan. It plans the partitions, runs their tasks, and gathers progress and problems. */
export class Action {
  readonly #engine: Engine;
  readonly #source: Source;
  readonly #plan: DividedPlan;
  readonly #controller = new AbortController();
  readonly #host: PluginHost;
  readonly #parent: Parent | undefined;
  readonly #isSample: boolean;
  readonly #muted: readonly string[];
  /** Problems that are reported with the action's own, but cannot fail it: those of its children, for one. */
  readonly #inherited = new ReportBuilder();
  readonly #claims = new Claims();
  #totalBytes: number | undefined;
  #sink: Sink | undefined;
  #tiedToThread: boolean;

  /** An action with a parent leaves the reporting to it. */
  constructor(engine: Engine, plan: Plan, wanted: readonly FieldPath[], parent?: Parent) {
    this.#parent = parent;
    this.#isSample = parent?.isSample ?? false;
    this.#muted = mutedKinds(plan);
    this.#engine = engine;
    this.#source = plan.source;
    this.#plan = dividePlan(plan, wanted);
    this.#host = new PluginHost(engine, plan.source.options, this.#controller.signal);
    this.#host.keptNames = plan.source.keptNames ?? [];
    serveInputs(this.#host, this.#source.inputs);
    this.#tiedToThread = this.#isSample || livePluginsOf(engine, plan).length > 0;
    const steps = plan.steps.filter((step) => step.kind === "transform" || step.kind === "parse");
    const known = [plan.source.relation, ...steps].flatMap(({ problems }) => problems ?? []);
    for (const { kind, ...problem } of known) this.#host.report(kind, () => problem);
  }

  /**
   * An action that reads for inference, and so on the calling thread as `load` does. It tells no progress, and its
   * problems neither fail it nor are delivered: the actions that follow meet them again.
   */
  static sampling(engine: Engine, plan: Plan, wanted: readonly FieldPath[]): Action {
    return new Action(engine, plan, wanted, { problems: new ReportBuilder(), isSample: true });
  }

  /** Takes over what another host has to report so far. */
  adopt({ problems }: PluginHost): void {
    const report = problems.flush();
    if (report) this.#host.problems.merge(report);
  }

  inherit(report: Report | undefined): void {
    if (report) this.#inherited.merge(report);
  }

  /** A host whose reports join the action's. */
  hostFor(options: Options): PluginHost {
    return this.#host.withOptions(options);
  }

  /** The rows, in batches that are never empty. */
  batches(signal: AbortSignal | undefined): AsyncGenerator<Batch> {
    return this.supervise(this.rows(), signal);
  }

  /** The same, as a part of some work to `supervise`. */
  rows(): AsyncIterable<Batch> {
    return nonEmpty(applySteps(this.#taskBatches(), this.#plan.finalSteps, this.#host));
  }

  /** Work to `supervise`: runs a sink in each task or, where a limit makes the rows meet first, once on them all. */
  async *write(sink: Sink, checkedBy: PluginHost): AsyncGenerator<SinkOutput> {
    if (this.#plan.finalSteps.length > 0) {
      const { runSink } = await import("../write/run-sink.js");
      return yield* runSink(this.rows(), sink, 0, this.hostFor(sink.options));
    }
    this.#sink = sink;
    this.#tiedToThread ||= checkedBy.livePlugins.size > 0;
    yield* this.#events();
  }

  /** Ties the work to the user's signal, `failOn` and the context, and reports at its end, however that comes. */
  async *supervise<T>(work: AsyncIterable<T>, signal: AbortSignal | undefined): AsyncGenerator<T> {
    const abort = (): void => this.#controller.abort(signal?.reason);
    throwIfCancelled(signal);
    signal?.addEventListener("abort", abort);
    const running = {
      problems: this.#inherited,
      isSample: this.#isSample,
      abort: (reason: Error) => this.#controller.abort(reason),
    };
    this.#engine.actions.set(this.#host.signal, running);
    try {
      this.#checkProblems();
      if (!this.#isSample) this.#claims.claim(this.#source);
      for await (const item of this.#releasing(work)) {
        throwIfCancelled(this.#host.signal);
        this.#checkProblems();
        yield item;
      }
      throwIfCancelled(this.#host.signal);
      this.#checkProblems();
    } catch (error) {
      throwIfCancelled(this.#host.signal);
      throw error;
    } finally {
      signal?.removeEventListener("abort", abort);
      this.#engine.actions.delete(this.#host.signal);
      abort();
      this.#claims.release();
      await this.#host.close();
      this.#report();
    }
  }

  /** A writer that reads ahead could not be closed while it waits for a silent stream. */
  #releasing<T>(work: AsyncIterable<T>): AsyncIterable<T> {
    return whenLeft(work, () => this.#claims.release());
  }

  #checkProblems(): void {
    if (this.#isSample) return;
    const kinds = this.#source.failOn ?? this.#engine.failOn;
    const report = kinds.length > 0 ? this.#host.problems.peek() : undefined;
    if (report) failOnReport(kinds, report);
  }

  #report(): void {
    this.inherit(this.#host.problems.flush());
    const report = this.#inherited.flush();
    if (report && this.#parent) this.#parent.problems.merge(report);
    else if (report) this.#engine.deliver(report, this.#muted);
  }

  async *#taskBatches(): AsyncGenerator<Batch> {
    const schema = schemaAfter(this.#plan.scan.columns, this.#plan.taskSteps);
    for await (const { rows } of this.#events()) if (rows) yield { schema, ...rows };
  }

  async *#events(): AsyncGenerator<TaskEvent> {
    const [first, tasks] = await peek(this.#tasks(), ({ length }) => length === 2);
    const runner = this.#needsRunner(first.length) ? this.#engine.runner : undefined;
    let [bytesRead, rows] = [0, 0];
    try {
      for await (const event of runner?.run(tasks, this.#host.signal) ?? this.#releasing(this.#runHere(tasks))) {
        if (event.report) this.#host.problems.merge(event.report);
        this.#checkProblems();
        bytesRead += event.bytesRead;
        rows += event.rowCount ?? 0;
        if (!this.#source.derived && !this.#isSample)
          this.#engine.options.onProgress?.({ bytesRead, totalBytes: this.#totalBytes, rows });
        yield event;
      }
      if (!isFileSource(this.#source.provider) && this.#plan.scan.limit === undefined) this.#claims.checkOpened();
    } finally {
      await tasks.return!();
    }
  }

  async *#tasks(): AsyncGenerator<Task> {
    const { provider, registeredAs, relation, inputs } = this.#source;
    const { scan, taskSteps: steps } = this.#plan;
    const common = {
      ...this.#engine.registry.forTasks(),
      provider: registeredAs ?? provider.name,
      keptNames: this.#host.keptNames,
      scan,
      steps,
      splitSize: this.#engine.splitSize,
      ...(inputs && { inputs }),
    };
    try {
      const { partitions, totalBytes } = await provider.planPartitions(scan, this.#host, relation.inventory);
      this.#totalBytes = sourceStreams(this.#source).length > 0 ? undefined : totalBytes;
      let index = 0;
      for await (const partition of await this.#fitToSink(partitions))
        yield { ...common, partition, index: index++, sink: this.#sink };
    } catch (error) {
      throw explained(error, "PLUGIN_FAILED", `The provider "${provider.name}" failed to plan its partitions`);
    }
  }

  /** Each task writes files of its own, so a write that wants few files needs few tasks. Other runners set their own. */
  async #fitToSink(partitions: AnyIterable<unknown>): Promise<AnyIterable<unknown>> {
    const sink = this.#sink;
    const { runner, splitSize } = this.#engine.options;
    if (sink?.kind !== "files" || runner || !isFileSource(this.#source.provider)) return partitions;
    // A user's own size of splits gives way only to a format that asks for files of a size.
    const wantsFewFiles = sink.fileBytes !== undefined || (sink.partitionBy.length > 0 && splitSize === undefined);
    if (!wantsFewFiles) return partitions;
    const { joinSplits } = await import("../write/join-splits.js");
    return joinSplits(partitions, this.#plan.scan, this.#totalBytes, this.#engine.workers);
  }

  #needsRunner(taskCount: number): boolean {
    if (this.#tiedToThread || this.#host.livePlugins.size > 0 || taskCount === 0) return false;
    if (this.#engine.options.runner) return true;
    if ((this.#plan.scan.limit ?? Infinity) <= SMALL_LIMIT) return false;
    return this.#totalBytes === undefined
      ? taskCount > 1
      : this.#totalBytes > Math.min(SMALL_INPUT_BYTES, this.#engine.splitSize);
  }

  async *#runHere(tasks: AsyncIterable<Task>): AsyncGenerator<TaskEvent> {
    for await (const task of tasks) {
      for await (const event of runTask(task, this.#source.provider, this.#engine.registry, this.#host.signal)) {
        yield event;
        await giveWay();
      }
    }
  }
}

/** The live objects that keep a plan's tasks on the calling thread. Any file may turn out to need any codec. */
export function livePluginsOf(engine: Engine, plan: Plan): string[] {
  const livePlugins = [plan.source, ...parsesOf(plan)].flatMap((part) => part.livePlugins);
  const codecs = engine.registry.all("codec", plan.source.keptNames).filter(({ module }) => module === undefined);
  const inputs = inputsTiedToThread(engine, plan.source);
  return [...new Set([...livePlugins, ...inputs, ...codecs.map((codec) => describeLive("codec", codec))])];
}

async function* nonEmpty(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  for await (const batch of batches) if (batch.numRows > 0) yield batch;
}
