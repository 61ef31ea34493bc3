import type { Plan } from "../plan/plan.js";
import { delegated } from "../plugin/formats.js";
import { allColumns } from "../schema/paths.js";
import { HeadraceError, throwIfCancelled } from "../support/errors.js";
import { Commit } from "../write/commit.js";
import { encodeFile } from "../write/encode.js";
import { writeEmptyPart } from "../write/part-files.js";
import type { FilesSink, Written } from "../write/sink.js";
import { writableStore } from "../write/store.js";
import { Action } from "./action.js";
import type { Engine } from "./engine.js";
import { prepareWrite, type PreparedWrite, type WriteRequest } from "./prepare-write.js";

export async function save(
  engine: Engine,
  plan: Plan,
  given: WriteRequest,
  target: string,
  signal: AbortSignal | undefined,
): Promise<void> {
  throwIfCancelled(signal);
  const request = await delegated(engine.registry, { ...given, paths: [target] });
  const [path] = request.paths;
  const prepared = await prepareWrite(engine, plan.schema, request, path);
  const { host, encoding, partitionBy, extension } = prepared;
  const singleFile = encoding.options.singleFile === true;
  try {
    if (singleFile && partitionBy.length > 0)
      throw new HeadraceError("INVALID_OPTION", "partitionBy makes directories, so it cannot go with singleFile.");
    const store = await writableStore(path, host);
    const commit = new Commit(store, path, request.mode);
    if (!(await commit.begin(singleFile))) return;
    try {
      if (singleFile) {
        const action = new Action(engine, plan, allColumns(plan.schema));
        action.adopt(host);
        await store.write(commit.staging, encodedStream(action, prepared, signal));
        throwIfCancelled(signal);
        return await commit.publishFile();
      }
      const sink: FilesSink = {
        ...encoding,
        kind: "files",
        staging: commit.staging,
        jobId: commit.jobId,
        extension,
        partitionBy,
      };
      const attempts: Written[] = [];
      for await (const { written } of new Action(engine, plan, allColumns(plan.schema)).write(sink, host, signal))
        if (written) attempts.push(written);

      if (attempts.every(({ files }) => files.length === 0) && partitionBy.length === 0)
        attempts.unshift(await writeEmptyPart(sink, host));
      throwIfCancelled(signal);
      await commit.publishParts(attempts);
    } finally {
      await commit.cleanUp();
    }
  } finally {
    await host.close();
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
  yield* encodedStream(
    new Action(engine, plan, allColumns(plan.schema)),
    await prepareWrite(engine, plan.schema, request),
    signal,
  );
}

function encodedStream(
  action: Action,
  { host, writer, encoding }: PreparedWrite,
  signal: AbortSignal | undefined,
): AsyncIterable<Uint8Array> {
  async function* encodedInTasks(): AsyncGenerator<Uint8Array> {
    for await (const { bytes } of action.write({ ...encoding, kind: "bytes" }, host, signal)) if (bytes) yield bytes;
  }
  return encodeFile(
    encoding,
    writer.joinable ? encodedInTasks() : action.batches(signal),
    action.hostFor(encoding.options),
  );
}
