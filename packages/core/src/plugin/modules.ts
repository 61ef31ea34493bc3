import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { explained, HeadraceError, messageOf } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { suggest } from "../support/suggest.js";

const ENDINGS = ["", ".ts", ".js", ".mts", ".mjs", ".cts", ".cjs"];

/**
 * Turns a package name or a path, with an optional `#exportName`, into a file URL. Names resolve from the working
 * directory, then from the program's own folder. Gives undefined when there is no such module.
 */
export async function resolveModule(name: string): Promise<string | undefined> {
  if (name.startsWith("file:")) return name;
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

/** Resolves a package name as an import in the first of these files that can see it. */
export async function findPackage(
  specifier: string,
  parents = [resolve("index.js"), ...process.argv.slice(1, 2)],
): Promise<string | undefined> {
  const { resolve: resolveImport } = await import("import-meta-resolve");
  for (const parent of parents) {
    try {
      const url = resolveImport(specifier, pathToFileURL(parent).href);
      if (url.startsWith("file:") && statSync(new URL(url)).isFile()) return url;
    } catch {
      // Not from this folder.
    }
  }
  return undefined;
}

/** Imports what `resolveModule` found: the named export, else the default one, else the module itself. */
export async function importModule(resolved: string): Promise<unknown> {
  const [url, exportName] = resolved.split("#");
  const file = fileURLToPath(url);
  let module: Record<string, unknown>;
  try {
    module = /\.[cm]?ts$/.test(file) ? await importCompiled(file) : await importJavaScript(url);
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

async function importJavaScript(url: string): Promise<Record<string, unknown>> {
  try {
    return await import(url);
  } catch (error) {
    if (!/^Cannot find (package|module) '@headrace\/core[/']/.test(messageOf(error))) throw error;
    return importCompiled(fileURLToPath(url));
  }
}

/** The package `headrace` keeps core inside itself, where a plugin cannot see it. Such a plugin is lent this copy. */
async function importCompiled(file: string): Promise<Record<string, unknown>> {
  const { createJiti } = await import("jiti");
  const own = (name: string): string[] => [name, fileURLToPath(import.meta.resolve(name))];
  const alias = (await findPackage("@headrace/core", [file]))
    ? undefined
    : Object.fromEntries(["@headrace/core/arrow", "@headrace/core"].map(own));
  return createJiti(file, { interopDefault: false, alias }).import(file);
}
