// A package that has the name of a bundled format may be the user's provider, or have nothing to do with Headrace.
// Importing it to find out would run its code, so its files are read instead.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { isInPluginPackage } from "./installed.js";
import { findPackage } from "./packages.js";

/** A provider is made by the first of these, or has the second as a method. */
const PROVIDER_WORDS = /\b(defineFileSource|planPartitions)\b/;
const RELATIVE_IMPORT = /\b(?:from|import|require)[\s(]*["'](\.\.?\/[^"'\n]*)["']/g;
const MAX_FILES = 100;

/** The file URL of the package that is named as a format, if it shows signs of being a provider. */
export async function findNamesake(format: string): Promise<string | undefined> {
  for (const name of new Set([format, format.toLowerCase()])) {
    const module = await findPackage(name);
    if (module === undefined) continue;
    const entry = fileURLToPath(module);
    if (isInPluginPackage(entry) || mentionsProvider(entry)) return module;
  }
  return undefined;
}

/** Looks in a module, and in those of its own package that it imports. */
function mentionsProvider(entry: string): boolean {
  const files = new Set([entry]);
  for (const file of files) {
    const text = readText(file);
    if (PROVIDER_WORDS.test(text)) return true;
    for (const [, specifier] of text.matchAll(RELATIVE_IMPORT)) {
      const imported = resolveFrom(file, specifier);
      if (imported !== undefined && files.size < MAX_FILES) files.add(imported);
    }
  }
  return false;
}

/** Nothing about an unrelated package may stop the bundled format. */
function readText(file: string): string {
  try {
    return readFileSync(file, "utf8");
  } catch {
    return "";
  }
}

function resolveFrom(file: string, specifier: string): string | undefined {
  try {
    return createRequire(file).resolve(specifier);
  } catch {
    return undefined;
  }
}
