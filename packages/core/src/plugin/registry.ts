import type { DependencyContainer } from "tsyringe";
import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { build, type Injector } from "./injector.js";
import { installedPlugins, type InstalledPlugin } from "./installed.js";
import { importModule, resolveModule } from "./modules.js";
import { checkPlugin, kindOf, PLUGIN_KINDS, type Plugin, type PluginKind, type PluginKinds } from "./shapes.js";

/** A plugin that is imported on first use, on whichever thread or machine needs it. */
export interface PluginReference {
  readonly kind: PluginKind;
  /** A provider's name and aliases, a store's schemes, or a codec's or decoder's name. */
  readonly names: readonly string[];
  /** A file URL, with an optional `#exportName`. */
  readonly module: string;
  /** If set, any other plugin may take one of these names, and the name then means that plugin. */
  readonly givesWay?: boolean;
}

/**
 * The names that meant a plugin that gives way when a source was loaded, each as `kind:name` in lower case. The source
 * keeps those plugins, since its schema and state are theirs.
 */
export type KeptNames = readonly string[];

export interface Registration<K extends PluginKind = PluginKind> {
  readonly names: readonly string[];
  /** Absent for a live object, which cannot leave its thread. */
  readonly module?: string;
  readonly givesWay?: boolean;
  load(): Promise<PluginKinds[K]>;
}

const token = (kind: PluginKind): string => `headrace.${kind}`;
const keptName = (kind: PluginKind, name: string): string => `${kind}:${name.toLowerCase()}`;

/** One context's plugins, in a tsyringe child container with a token for each kind. */
export class Registry {
  readonly container: DependencyContainer;
  readonly #injector: Injector;
  readonly #adopted = new Map<string, Promise<Registration<"provider">[]>>();
  #installed: readonly InstalledPlugin[] | undefined;

  /** Registries that share an injector each need a child of its container. */
  constructor(references: readonly PluginReference[], injector: Injector, container = injector.container) {
    this.#injector = injector;
    this.container = container;
    for (const reference of references) this.addReference(reference);
  }

  /** The packages that declare formats. They are looked for once, and registered only when they are used. */
  get installed(): readonly InstalledPlugin[] {
    return (this.#installed ??= installedPlugins());
  }

  /** Registers a plugin, a class to be built with injection, a list of those, or a module that exports them. */
  async register(source: unknown): Promise<void> {
    // With no set-up to wait for, an object is registered before this returns.
    const filling = this.#injector.fill();
    if (filling) await filling;
    const module = typeof source === "string" ? await requireModule(source) : undefined;
    const plugins = module ? await this.pluginsOf(module) : this.#pluginsIn(source);
    if (plugins.length === 0) {
      const what = typeof source === "string" ? `The module ${quoted(source)} exports no` : "This is not a";
      throw new HeadraceError("PLUGIN_FAILED", `${what} provider, store, codec or decoder.`);
    }
    for (const plugin of plugins) this.#addLoaded(plugin, module);
  }

  /** Registers a module's plugins, if any is a provider, and returns the providers. */
  adopt(module: string): Promise<Registration<"provider">[]> {
    if (!this.#adopted.has(module)) {
      const adopting = this.#adopt(module);
      this.#adopted.set(module, adopting);
      adopting.catch(() => this.#adopted.delete(module));
    }
    return this.#adopted.get(module)!;
  }

  addReference({ kind, names, module, givesWay }: PluginReference): void {
    let loading: Promise<Plugin> | undefined;
    this.#add(kind, { names, module, givesWay, load: () => (loading ??= this.#import({ kind, names, module })) });
  }

  /** Each plugin that has a name left, under the names that mean it. Those that give way come last. */
  all<K extends PluginKind>(kind: K, kept: KeptNames = []): Registration<K>[] {
    const registered = this.#registered(kind);
    const firm = registered.filter(({ givesWay }) => !givesWay);
    const givingWay = registered.filter(({ givesWay }) => givesWay);
    const isKept = (name: string): boolean => kept.includes(keptName(kind, name));
    const isTaken = (name: string): boolean => !isKept(name) && named(firm, name) !== undefined;
    return [...withoutNames(firm, isKept), ...withoutNames(givingWay, isTaken)];
  }

  find<K extends PluginKind>(kind: K, name: string, kept: KeptNames = []): Registration<K> | undefined {
    return named(this.all(kind, kept), name);
  }

  /** What a source that is loaded now must keep. */
  namesToKeep(): KeptNames {
    return PLUGIN_KINDS.flatMap((kind) =>
      this.all(kind)
        .filter(({ givesWay }) => givesWay)
        .flatMap(({ names }) => names.map((name) => keptName(kind, name))),
    );
  }

  /** What a task carries, so that another thread can build the same registry. */
  forTasks(): { readonly plugins: readonly PluginReference[]; readonly setup?: string } {
    const setup = this.#injector.setupUrl;
    return { plugins: this.references(), ...(setup !== undefined && { setup }) };
  }

  /** The plugins, less the live objects. */
  references(): PluginReference[] {
    return PLUGIN_KINDS.flatMap((kind) =>
      this.#registered(kind).flatMap(({ names, module, givesWay }) =>
        module ? [{ kind, names, module, ...(givesWay && { givesWay }) }] : [],
      ),
    );
  }

  /** Builds a class with its dependencies injected, and gives anything else as it is. */
  async instantiate(value: unknown): Promise<unknown> {
    await this.#injector.fill();
    return build(value, this.container);
  }

  /** The plugins that a module exports, with its classes built. They are not registered. */
  async pluginsOf(module: string): Promise<Plugin[]> {
    await this.#injector.fill();
    return this.#pluginsIn(await importModule(module));
  }

  #registered<K extends PluginKind>(kind: K): Registration<K>[] {
    return this.container.isRegistered(token(kind)) ? this.container.resolveAll(token(kind)) : [];
  }

  async #adopt(module: string): Promise<Registration<"provider">[]> {
    const plugins = await this.pluginsOf(module);
    const providers = plugins.filter((plugin) => kindOf(plugin) === "provider");
    if (providers.length > 0) for (const plugin of plugins) this.#addLoaded(plugin, module);
    return providers.map(({ name }) => this.find("provider", name!)!);
  }

  #addLoaded(plugin: Plugin, module: string | undefined): void {
    const kind = kindOf(plugin)!;
    this.#add(kind, { names: checkPlugin(plugin, kind), module, load: async () => plugin });
  }

  #pluginsIn(exported: unknown): Plugin[] {
    const single = kindOf(exported) !== undefined || typeof exported !== "object" || exported === null;
    const candidates = single ? [exported] : [...new Set(Object.values(exported))];
    return candidates
      .map((value) => build(value, this.container))
      .filter((value): value is Plugin => kindOf(value) !== undefined);
  }

  async #import({ kind, names, module }: PluginReference): Promise<Plugin> {
    const plugins = (await this.pluginsOf(module)).filter((plugin) => kindOf(plugin) === kind);
    const plugin = plugins.find((candidate) => spelling(checkPlugin(candidate, kind), names[0]) !== undefined);
    if (plugin) return plugin;
    throw new HeadraceError("PLUGIN_FAILED", `${module} exports no ${kind} named ${quoted(names[0])}.`);
  }

  #add(kind: PluginKind, registration: Registration): void {
    // A name may be held twice only if one of the two plugins gives way to the other.
    const peers = this.#registered(kind).filter(({ givesWay }) => Boolean(givesWay) === Boolean(registration.givesWay));
    for (const name of registration.names) {
      const rival = named(peers, name);
      if (!rival) continue;
      if (rival.module !== undefined && rival.module === registration.module) return;
      const by = rival.module === undefined ? "" : `, by ${rival.module}`;
      throw new HeadraceError(
        "PLUGIN_FAILED",
        `A ${kind} named ${quoted(name)} is already registered${by}. Give the new one another name.`,
      );
    }
    this.container.register(token(kind), { useValue: registration });
  }
}

function named<K extends PluginKind>(
  registrations: readonly Registration<K>[],
  name: string,
): Registration<K> | undefined {
  return registrations.find(({ names }) => spelling(names, name) !== undefined);
}

function withoutNames<K extends PluginKind>(
  registrations: readonly Registration<K>[],
  isLost: (name: string) => boolean,
): Registration<K>[] {
  return registrations
    .map((registration) => ({ ...registration, names: registration.names.filter((name) => !isLost(name)) }))
    .filter(({ names }) => names.length > 0);
}

/** The one of `names` that equals `name` in any case. */
export function spelling(names: readonly string[], name: string): string | undefined {
  return names.find((candidate) => candidate.toLowerCase() === name.toLowerCase());
}

export async function requireModule(name: string): Promise<string> {
  const module = await resolveModule(name);
  if (module) return module;
  throw new HeadraceError(
    "PLUGIN_FAILED",
    `Cannot find the module ${quoted(name)} from ${process.cwd()}. Give a path such as ./plugin.ts, or install the package.`,
  );
}
