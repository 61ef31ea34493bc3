import { Registry } from "../plugin/registry.js";
import { runTask, type Task, type TaskEvent } from "./task.js";

let cached: { readonly key: string; readonly registry: Registry } | undefined;

/** Runs a task away from its context, with the plugins that it names. */
export default async function* runRemoteTask(task: Task, signal: AbortSignal): AsyncGenerator<TaskEvent> {
  const key = JSON.stringify(task.plugins);
  if (cached?.key !== key) cached = { key, registry: new Registry(task.plugins) };
  const { registry } = cached;
  yield* runTask(task, await registry.find("provider", task.provider)!.load(), registry, signal);
}
