import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { EMBEDDED_SCHEME, embedded } from "../support/embedded.js";
import { explained, HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { suggest } from "../support/suggest.js";
import { compilingHelps, importCompiled } from "./compiled.js";
import { findPackage } from "./packages.js";

const ENDINGS = ["", ".ts", ".js", ".mts", ".mjs", ".cts", ".cjs"];

/**
 * Turns a package name or a path, with an optional `#exportName`, into a file URL. Names resolve from the working
 * directory, then from the program's own folder. Gives undefined when there is no such module.
 */
export async function resolveModule(name: string): Promise<string | undefined> {
  if (name.startsWith("file:") || name.startsWith(EMBEDDED_SCHEME)) return name;
  const [, specifier, exportName] = /^(.+)#([\w$]+)$/.exec(name) ?? [name, name];
  const url = findFile(specifier) ?? (await findPackage(specifier));
  return url && (exportName ? `${url}#${exportName}` : url);
}

function findFile(specifier: string): string | undefined {
  // A bare word is a package, even where a file has the same name.
  if (!/^[./]|^[a-z]:[\\/]|\.[cm]?[jt]s$/i.test(specifier)) return undefined;
  const candidates = ENDINGS.map((ending) => resolve(specifier + ending));
  const file = candidates.find((path) => existsSync(path) && statSync(path).isFile());
  return file && pathToFileURL(file).href;
}

/** Imports what `resolveModule` found: the named export, else the default one, else the module itself. */
export async function importModule(resolved: string): Promise<unknown> {
  const [url, exportName] = resolved.split("#");
  const file = url.startsWith(EMBEDDED_SCHEME) ? url : fileURLToPath(url);
  let module: Record<string, unknown>;
  try {
    module = url.startsWith(EMBEDDED_SCHEME) ? loadEmbedded(url) : await importFile(url, file);
  } catch (error) {
    throw explained(error, "PLUGIN_FAILED", "the module could not be loaded", { file });
  }
  // Compiled CommonJS keeps its exports, the default one too, inside `default`.
  const wrapped = module.default as Record<string, unknown> | undefined;
  if (wrapped?.__esModule) module = wrapped;
  if (exportName === undefined) return module.default ?? module;
  const value = module[exportName] ?? wrapped?.[exportName];
  if (value !== undefined) return value;
  throw new HeadraceError(
    "PLUGIN_FAILED",
    `there is no export ${quoted(exportName)}. ${suggest(exportName, Object.keys(module))}`,
    { place: { file } },
  );
}

function loadEmbedded(url: string): Record<string, unknown> {
  const module = embedded?.load(url);
  if (module) return module;
  throw new Error("it is part of a bundle, and only the copy of Headrace in that bundle can run it");
}

async function importFile(url: string, file: string): Promise<Record<string, unknown>> {
  if (/\.[cm]?ts$/.test(file)) return importCompiled(file);
  try {
    return await import(url);
  } catch (error) {
    if (!compilingHelps(error)) throw error;
    return importCompiled(file);
  }
}
