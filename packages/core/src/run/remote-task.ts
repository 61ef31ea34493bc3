import { createContainer } from "../plugin/container.js";
import { PluginHost } from "../plugin/host.js";
import { Injector } from "../plugin/injector.js";
import { Registry } from "../plugin/registry.js";
import { runTask, type Task, type TaskEvent } from "./task.js";

/** By set-up module. They outlive a registry, which is built anew whenever a context has gained a plugin. */
const injectors = new Map<string | undefined, Injector>();
let cached: { readonly key: string; readonly registry: Registry } | undefined;

/** Runs a task away from its context, with the plugins that it names. */
export async function* runRemoteTask(task: Task, signal: AbortSignal): AsyncGenerator<TaskEvent> {
  const registry = registryOf(task);
  yield* runTask(task, await registry.find("provider", task.provider, task.keptNames)!.load(), registry, signal);
}

/** Throws unless this process can read a task's first batch, and see where it would write. It changes nothing. */
export async function checkRemoteTask(task: Task, signal: AbortSignal): Promise<void> {
  const { sink, splitSize } = task;
  const events = runRemoteTask({ ...task, steps: [], sink: undefined }, signal);
  await events.next();
  await events.return(undefined);
  if (sink?.kind !== "files") return;
  const { requireStaging } = await import("../write/store.js");
  const host = new PluginHost({ registry: registryOf(task), splitSize, workers: 0 }, sink.options, signal);
  try {
    await requireStaging(await host.store(sink.staging), sink.staging);
  } finally {
    await host.close();
  }
}

function registryOf({ plugins, setup }: Task): Registry {
  const key = JSON.stringify({ plugins, setup });
  if (cached?.key === key) return cached.registry;
  const injector = injectors.get(setup) ?? new Injector(setup);
  injectors.set(setup, injector);
  cached = { key, registry: new Registry(plugins, injector, createContainer(injector.container)) };
  return cached.registry;
}
