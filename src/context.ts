import { createContext as createBareContext, type Context, type ContextOptions } from "@headrace/core";
import { BUNDLED_PLUGINS } from "./plugins.js";

/** A context with the bundled formats, and its own plugins and threads. */
export function createContext(options: ContextOptions = {}): Context {
  const sqlEngine = `${import.meta.resolve("@headrace/sql")}#planSql`;
  return createBareContext({ sqlEngine, ...options, plugins: [...BUNDLED_PLUGINS, ...(options.plugins ?? [])] });
}
