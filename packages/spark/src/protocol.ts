// What Node and Python say to each other. Requests are lines of JSON. Answers are frames: two lengths of four bytes,
// big-endian, then a JSON header and a binary body of those lengths. python/headrace_spark/frames.py is the other end.
import type { Task } from "@headrace/core";
import { taskSchema } from "@headrace/core/runner";

/** Environment variables for a request. They go in its text, since Spark shows and logs its own settings. */
export type Environment = Readonly<Record<string, string>>;

/** What tells a task from the others of its action. The rest is sent once for them all. */
export type TaskPart = Pick<Task, "partition" | "index">;
export type SharedTask = Omit<Task, keyof TaskPart>;

export interface TaskRequest extends TaskPart {
  readonly shared: SharedTask;
}

export interface Frame<Header> {
  readonly header: Header;
  readonly body: Buffer;
}

const LENGTH_BYTES = 8;
const STORE_VARIABLES = ["HADOOP_USER_NAME", "WEBHDFS_USER_CRED", "WEBHDFS_BEARER_TOKEN", "WEBHDFS_DELEGATION_TOKEN"];

export function forwardedEnvironment(names: readonly string[] = []): Environment {
  const wanted = [...STORE_VARIABLES, "HEADRACE_DEBUG", ...names];
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => wanted.includes(name))) as Environment;
}

export function divideTask({ partition, index, ...shared }: Task): { shared: SharedTask; part: TaskPart } {
  return { shared, part: { partition, index } };
}

/** Whether a task's events add up to a few numbers and names, whose order does not matter. */
export function isSummarised(task: SharedTask): boolean {
  if (task.sink) return task.sink.kind === "files";
  return taskSchema(task).fields.length === 0 && !task.steps.some(({ kind }) => kind === "limit");
}

/** The bytes that go before a body. */
export function frameStart(header: object, bodyLength: number): Buffer {
  const text = Buffer.from(JSON.stringify(header));
  const lengths = Buffer.alloc(LENGTH_BYTES);
  lengths.writeUInt32BE(text.length, 0);
  lengths.writeUInt32BE(bodyLength, 4);
  return Buffer.concat([lengths, text]);
}

/** The whole frames of a stream. Only a frame can say that an answer is complete, so a cut one is just left out. */
export async function* readFrames<Header>(stream: AsyncIterable<Buffer>): AsyncGenerator<Frame<Header>> {
  let chunks: Buffer[] = [];
  let [held, needed] = [0, LENGTH_BYTES];
  for await (const chunk of stream) {
    chunks.push(chunk);
    if ((held += chunk.length) < needed) continue;
    let bytes = Buffer.concat(chunks);
    for (needed = LENGTH_BYTES; bytes.length >= LENGTH_BYTES; needed = LENGTH_BYTES) {
      const bodyStart = LENGTH_BYTES + bytes.readUInt32BE(0);
      needed = bodyStart + bytes.readUInt32BE(4);
      if (bytes.length < needed) break;
      const header = JSON.parse(bytes.toString("utf8", LENGTH_BYTES, bodyStart));
      yield { header, body: bytes.subarray(bodyStart, needed) };
      bytes = bytes.subarray(needed);
    }
    [chunks, held] = [[bytes], bytes.length];
  }
}
