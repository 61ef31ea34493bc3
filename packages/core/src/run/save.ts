import { OUTPUT } from "../files/job-names.js";
import { childPath } from "../files/names.js";
import type { Plan } from "../plan/plan.js";
import type { Commit, StagedFile } from "../plugin/commit.js";
import { delegated } from "../plugin/formats.js";
import { ReportBuilder } from "../plugin/report.js";
import { allColumns } from "../schema/paths.js";
import { gather } from "../support/async.js";
import { HeadraceError, messageOf, throwIfCancelled } from "../support/errors.js";
import { encodeFile, type Content } from "../write/encode.js";
import { stagedFiles, writeEmptyPart } from "../write/part-files.js";
import type { FilesSink, Written } from "../write/sink.js";
import { beginCommit, writableStore, type WritableStore } from "../write/store.js";
import { canonicalTarget, checkOverwrite } from "../write/target.js";
import { Action } from "./action.js";
import type { Engine } from "./engine.js";
import { sourceStreams } from "./given.js";
import { prepareWrite, type PreparedWrite, type WriteRequest } from "./prepare-write.js";

export interface SaveControls {
  /** Aborting it stops the write with the error code `CANCELLED`, unless it is already committing. */
  readonly signal?: AbortSignal;
  /**
   * Called before an overwrite of a directory that holds more than the output of jobs, with the paths of the rest.
   * Unless it gives true, the write fails with the error code `PATH_EXISTS`.
   */
  readonly confirmOverwrite?: (paths: readonly string[]) => boolean | Promise<boolean>;
}

export async function save(
  engine: Engine,
  plan: Plan,
  given: WriteRequest,
  path: string,
  controls: SaveControls,
): Promise<void> {
  const { signal } = controls;
  throwIfCancelled(signal);
  const request = await delegated(engine.registry, { ...given, paths: [path] });
  const prepared = await prepareWrite(engine, plan.schema, request, request.paths[0]);
  const { host, singleFile, commitId } = prepared;
  const leftovers = new ReportBuilder();
  let commit: Commit | undefined;
  try {
    const store = await writableStore(request.paths[0], host);
    const target = await canonicalTarget(store, request.paths[0]);
    if (request.mode === "overwrite") await allowOverwrite(store, target, controls);
    commit = await beginCommit(store, {
      target,
      mode: request.mode,
      singleFile,
      commitId,
      report: ({ kind, ...problem }) => leftovers.add(kind, () => problem),
    });
    if (!commit) return;
    const action = new Action(engine, plan, allColumns(plan.schema));
    action.inherit(leftovers.flush());
    const files = singleFile
      ? await writeSingleFile(action, prepared, store, commit, signal)
      : await writeParts(action, prepared, commit, signal);
    throwIfCancelled(signal);
    await commit.publish(files);
  } finally {
    await commit?.close();
    await host.close();
    reportLate(engine, leftovers);
  }
}

/** The bytes that a single file would hold. */
export async function* stream(
  engine: Engine,
  plan: Plan,
  request: WriteRequest,
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
  if (request.partitionBy.length > 0)
    throw new HeadraceError("INVALID_OPTION", "partitionBy makes directories, so it cannot go with a stream.");
  const action = new Action(engine, plan, allColumns(plan.schema));
  const prepared = await prepareWrite(engine, plan.schema, request);
  const isLive = sourceStreams(plan.source).length > 0;
  yield* encodedStream(action, { ...prepared, encoding: { ...prepared.encoding, isLive } }, signal);
}

async function allowOverwrite(store: WritableStore, target: string, controls: SaveControls): Promise<void> {
  const { confirmOverwrite, signal } = controls;
  const foreign = await checkOverwrite(store, target);
  if (foreign.length === 0 || !confirmOverwrite || (await confirmOverwrite(foreign))) return;
  throwIfCancelled(signal);
  throw new HeadraceError("PATH_EXISTS", "this holds other files, and was not overwritten.", {
    place: { file: target },
  });
}

async function writeSingleFile(
  action: Action,
  prepared: PreparedWrite,
  store: WritableStore,
  { staging }: Commit,
  signal: AbortSignal | undefined,
): Promise<StagedFile[]> {
  const path = childPath(staging, OUTPUT);
  action.adopt(prepared.host);
  await store.write(path, encodedStream(action, prepared, signal, store));
  return [{ path, name: "" }];
}

async function writeParts(
  action: Action,
  { host, writer, encoding, partitionBy, extension }: PreparedWrite,
  { staging, jobId }: Commit,
  signal: AbortSignal | undefined,
): Promise<StagedFile[]> {
  const fileBytes = writer.partFileBytes;
  const sink: FilesSink = { ...encoding, kind: "files", staging, jobId, extension, partitionBy, fileBytes };
  async function* attempts(): AsyncGenerator<Written> {
    let fileCount = 0;
    for await (const { written } of action.write(sink, host)) {
      fileCount += written?.files.length ?? 0;
      if (written?.files.length) yield written;
    }
    if (fileCount === 0 && partitionBy.length === 0) yield await writeEmptyPart(sink, action.hostFor(sink.options));
  }
  return stagedFiles(await gather(action.supervise(attempts(), signal)), staging);
}

/** The encoder works within the action from its start to its finish, so it has the action's signal and report. */
function encodedStream(
  action: Action,
  prepared: PreparedWrite,
  signal: AbortSignal | undefined,
  store?: WritableStore,
): AsyncIterable<Uint8Array> {
  const { writer, hasParts, encoding } = prepared;
  const body = writer.joinable || hasParts ? encodedInTasks(action, prepared) : action.rows();
  return action.supervise(encodeFile(encoding, body, action.hostFor(encoding.options), store), signal);
}

async function* encodedInTasks(action: Action, { host, writer, encoding }: PreparedWrite): AsyncGenerator<Content> {
  for await (const { bytes, part, batches = [] } of action.write(
    { ...encoding, kind: writer.joinable ? "bytes" : "parts" },
    host,
  )) {
    if (bytes) yield bytes;
    if (part) yield { part };
    yield* batches.filter(({ numRows }) => numRows > 0);
  }
}

/** The outcome is settled by now, so not even a handler that throws may change what `save` says of it. */
function reportLate(engine: Engine, problems: ReportBuilder): void {
  const report = problems.flush();
  try {
    if (report) engine.deliver(report);
  } catch (error) {
    process.emitWarning(`onReport failed after the write had ended: ${messageOf(error)}`, "HeadraceWarning");
  }
}
