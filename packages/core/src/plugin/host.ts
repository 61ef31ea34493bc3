import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { suggest } from "../support/suggest.js";
import type { Codec, DataSourceProvider, Host } from "./contracts.js";
import { findProvider } from "./formats.js";
import { importModule } from "./modules.js";
import type { Options } from "./options.js";
import { requireModule, type KeptNames, type Registration, type Registry } from "./registry.js";
import { ReportBuilder, type Problem } from "./report.js";
import type { PluginKind, PluginKinds } from "./shapes.js";
import { originOf, schemeOf, type Store, type StoreProvider } from "./store.js";

export const FETCH_IT = "To read a web address, fetch it and pass the response's body: load((await fetch(url)).body).";

export interface HostSettings {
  readonly registry: Registry;
  readonly splitSize: number;
  readonly workers: number;
}

/** A live object, as `explain` names it. */
export function describeLive(kind: PluginKind, { names }: Pick<Registration, "names">): string {
  return `${kind} ${quoted(names[0])}`;
}

/** The host of one load, plan or task. It gathers what plugins report, and closes the stores that they opened. */
export class PluginHost implements Host {
  readonly signal: AbortSignal;
  readonly splitSize: number;
  readonly workers: number;
  problems = new ReportBuilder();
  /** The live objects that were used, which tie the work to this thread. */
  readonly livePlugins = new Set<string>();
  /** What stores are opened with. */
  options: Options;
  /** Those of the source that is read. A host for writing has none. */
  keptNames: KeptNames = [];
  readonly #registry: Registry;
  readonly #stores = new Map<string, Promise<Store>>();
  readonly #lent = new Map<string, Store>();
  readonly #others: PluginHost[] = [];
  #codecs: Promise<Codec[]> | undefined;
  #bytesRead = 0;

  constructor(
    { registry, splitSize, workers }: HostSettings,
    options: Options = {},
    signal: AbortSignal = new AbortController().signal,
  ) {
    this.#registry = registry;
    this.splitSize = splitSize;
    this.workers = workers;
    this.options = options;
    this.signal = signal;
  }

  use<K extends PluginKind>(kind: K, registration: Registration<K>): Promise<PluginKinds[K]> {
    if (registration.module === undefined) this.livePlugins.add(describeLive(kind, registration));
    return registration.load();
  }

  /** A host for the writing side of the same work: its stores have other options, and its reports join ours. */
  withOptions(options: Options): PluginHost {
    const { splitSize, workers, signal, problems } = this;
    const host = Object.assign(new PluginHost({ registry: this.#registry, splitSize, workers }, options, signal), {
      problems,
    });
    this.#others.push(host);
    return host;
  }

  async provider(format: string): Promise<DataSourceProvider> {
    return this.use("provider", await findProvider(this.#registry, format));
  }

  /** For a name that the driver has settled. Looking among packages again might find another on another machine. */
  registeredProvider(name: string, kept?: KeptNames): Promise<DataSourceProvider> {
    return this.use("provider", this.#registry.find("provider", name, kept)!);
  }

  /** Serves an origin with a store that no plugin opens. */
  lend(origin: string, store: Store): void {
    this.#lent.set(origin, store);
  }

  async storeProvider(path: string): Promise<StoreProvider> {
    const scheme = schemeOf(path);
    const lent = this.#lent.get(originOf(path));
    if (lent) return { apiVersion: 1, name: scheme, schemes: [scheme], open: () => lent };
    const registration = this.#registry.find("store", scheme, this.keptNames);
    if (registration) return this.use("store", registration);
    const schemes = this.#registry.all("store").flatMap(({ names }) => names);
    const remedy = /^https?$/.test(scheme) ? ` ${FETCH_IT}` : "";
    throw new HeadraceError(
      "PATH_NOT_FOUND",
      `No store serves the scheme ${quoted(scheme)}. ${suggest(scheme, schemes)}${remedy}`,
    );
  }

  store(path: string): Promise<Store> {
    const origin = originOf(path);
    if (!this.#stores.has(origin)) {
      this.#stores.set(
        origin,
        this.storeProvider(path).then((provider) => provider.open(origin, this.options, this)),
      );
    }
    return this.#stores.get(origin)!;
  }

  codecs(): Promise<Codec[]> {
    return (this.#codecs ??= Promise.all(
      this.#registry.all("codec", this.keptNames).map((codec) => this.use("codec", codec)),
    ));
  }

  async resolve(name: string): Promise<string> {
    return this.#registry.find("decoder", name) ? name : requireModule(name);
  }

  async load(resolved: string): Promise<unknown> {
    const registration = this.#registry.find("decoder", resolved, this.keptNames);
    return registration ? this.use("decoder", registration) : this.#registry.instantiate(await importModule(resolved));
  }

  report(kind: string, describe: () => Omit<Problem, "kind">, count?: number): void {
    this.problems.add(kind, describe, count);
  }

  progress(bytes: number): void {
    this.#bytesRead += bytes;
  }

  /** The bytes read since the last call. */
  flushProgress(): number {
    const bytes = this.#bytesRead;
    this.#bytesRead = 0;
    return bytes;
  }

  async close(): Promise<void> {
    await Promise.allSettled(Array.from(this.#stores.values(), async (store) => (await store).close?.()));
    await Promise.all(this.#others.map((host) => host.close()));
  }
}

/** A host for work on bytes that are counted elsewhere: it tells no progress, and its reports go to a function. */
export function withReport(host: Host, report: Host["report"]): Host {
  const { signal, splitSize, workers } = host;
  return {
    signal,
    splitSize,
    workers,
    report,
    progress: () => undefined,
    store: (path) => host.store(path),
    codecs: () => host.codecs(),
    resolve: (name) => host.resolve(name),
    load: (resolved) => host.load(resolved),
  };
}
