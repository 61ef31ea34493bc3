import { createContext as createBareContext, type Context, type ContextOptions } from "@headrace/core";
import { BUNDLED_PLUGINS, PLUGINS_GIVING_WAY } from "./plugins.js";

/**
 * A context with the bundled formats, and its own plugins and threads.
 *
 * @example
 * const context = createContext({ workers: 2, onReport: (report) => console.warn(report.counts) });
 */
export function createContext(options: ContextOptions = {}): Context {
  return createBareContext({
    ...options,
    plugins: [...BUNDLED_PLUGINS, ...PLUGINS_GIVING_WAY, ...(options.plugins ?? [])],
  });
}
