import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { API_VERSION, type Codec, type CustomDecoder, type DataSourceProvider } from "./contracts.js";
import type { StoreProvider } from "./store.js";

export interface PluginKinds {
  provider: DataSourceProvider;
  store: StoreProvider;
  codec: Codec;
  decoder: CustomDecoder;
}

export type PluginKind = keyof PluginKinds;
export type Plugin = PluginKinds[PluginKind];

const DUTIES: Readonly<Record<PluginKind, readonly string[]>> = {
  provider: ["inferSchema", "planPartitions", "readPartition"],
  store: ["open"],
  codec: ["matches", "unpack"],
  decoder: ["decode"],
};

export const PLUGIN_KINDS = Object.keys(DUTIES) as PluginKind[];

export function hasMethod(value: unknown, name: string): boolean {
  return typeof (value as Record<string, unknown> | null | undefined)?.[name] === "function";
}

/** Tells plugins apart by their methods, never by class: an application may hold two copies of core. */
export function kindOf(value: unknown): PluginKind | undefined {
  return PLUGIN_KINDS.find((kind) => DUTIES[kind].some((duty) => hasMethod(value, duty)));
}

/** Checks a plugin against its contract, and returns the names that it answers to. */
export function checkPlugin(plugin: Plugin, kind: PluginKind): string[] {
  const { name, apiVersion, aliases = [], schemes } = plugin as Partial<DataSourceProvider & StoreProvider>;
  if (typeof name !== "string" || name === "")
    throw new HeadraceError("PLUGIN_FAILED", `A ${kind} needs a name to be registered.`);
  const broken = (rule: string): HeadraceError =>
    new HeadraceError("PLUGIN_FAILED", `The ${kind} ${quoted(name)} ${rule}.`);
  if (kind !== "decoder" && apiVersion !== API_VERSION) {
    throw broken(
      `has apiVersion ${apiVersion}, and this Headrace supports ${API_VERSION}. Install versions that match`,
    );
  }
  const missing = DUTIES[kind].find((duty) => !hasMethod(plugin, duty));
  if (missing) throw broken(`lacks the method ${missing}`);
  if (kind !== "store") return [name, ...aliases];
  if (!schemes?.length) throw broken("lists no schemes");
  return [...schemes];
}
