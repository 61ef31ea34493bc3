import { fileURLToPath } from "node:url";
import type { DependencyContainer, InjectionToken } from "tsyringe";
import { explained, HeadraceError, messageOf } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { createContainer } from "./container.js";
import { importModule, resolveModule } from "./modules.js";
import { kindOf } from "./shapes.js";

/**
 * The default export of the module that a context names as `setup`. It is given the context's container, and that of
 * each worker thread and Spark executor, once each and before any plugin is used there.
 *
 * @example
 * export default ((container) => {
 *   container.register("Rates", { useValue: { EUR: 1.08 } });
 * }) satisfies Setup;
 */
export type Setup = (container: DependencyContainer) => unknown;

const SETUP_FORM = 'export default (container) => { container.register("token", { useValue: value }); }';
/** How tsyringe says that it lacks a registration, as opposed to a constructor that throws. */
const UNREGISTERED = /unregistered dependency token|TypeInfo not known/;
const UNREGISTERED_REMEDY =
  "Worker threads and Spark executors see nothing that was put in context.container. Register the dependency in a " +
  'set-up module, which fills every container: createContext({ setup: "./setup.ts" }), or --setup.';

/** A container, and the set-up module that fills it. */
export class Injector {
  readonly container: DependencyContainer = createContainer();
  /** The set-up module's file URL, once it has run. */
  setupUrl: string | undefined;
  readonly #setup: { readonly name: string; readonly url: Promise<string | undefined> } | undefined;
  #filling: Promise<void> | undefined;

  /** A relative path is found at once, since the working directory may change. */
  constructor(setup?: string | URL) {
    if (setup === undefined) return;
    if (typeof setup !== "string" && !(setup instanceof URL)) {
      throw new HeadraceError(
        "INVALID_ARGUMENT",
        'setup must name a module, such as "./setup.ts", since each thread imports it for itself.',
      );
    }
    this.#setup = { name: String(setup), url: resolveModule(String(setup)).catch(() => undefined) };
  }

  /** Runs the set-up module the first time, and gives its outcome ever after. Undefined if there is none to wait for. */
  fill(): Promise<void> | undefined {
    return this.#setup && (this.#filling ??= this.#runSetup(this.#setup.name, this.#setup.url));
  }

  async #runSetup(name: string, finding: Promise<string | undefined>): Promise<void> {
    const url = await finding;
    if (url === undefined) {
      throw new HeadraceError(
        "PLUGIN_FAILED",
        `Cannot find the set-up module ${quoted(name)} from ${process.cwd()}. Give setup a path such as ./setup.ts.`,
      );
    }
    const setup = await importModule(url);
    const place = { file: fileURLToPath(url) };
    if (typeof setup !== "function") {
      const message = `the default export of a set-up module must be a function. Write it as ${SETUP_FORM}.`;
      throw new HeadraceError("PLUGIN_FAILED", message, { place });
    }
    try {
      await (setup as Setup)(this.container);
    } catch (cause) {
      throw new HeadraceError("PLUGIN_FAILED", `the set-up module failed: ${messageOf(cause)}`, { cause, place });
    }
    this.setupUrl = url;
  }
}

/** Builds a plugin's class with its dependencies injected, and returns anything else as it is. */
export function build(value: unknown, container: DependencyContainer): unknown {
  if (typeof value !== "function" || !isPluginClass(value)) return value;
  try {
    return container.resolve(value as InjectionToken);
  } catch (error) {
    const failure = `The class ${value.name} could not be built`;
    if (!UNREGISTERED.test(messageOf(error))) throw explained(error, "PLUGIN_FAILED", failure);
    const cause = messageOf(error).replace(/\s*\n\s*/g, " ");
    throw new HeadraceError("PLUGIN_FAILED", `${failure}: ${cause}. ${UNREGISTERED_REMEDY}`, { cause: error });
  }
}

/** A class may define its methods as fields, or take them from `defineFileSource`, which leaves nothing on its prototype to see. */
function isPluginClass(value: object): boolean {
  return (
    kindOf((value as { prototype?: unknown }).prototype) !== undefined ||
    /^class\b.*\b(readPartition|decode|defineFileSource)\b/s.test(String(value))
  );
}
