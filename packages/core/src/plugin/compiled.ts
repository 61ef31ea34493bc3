// The package `headrace` keeps core inside itself, and a global command or a bundle is out of sight altogether.
// A plugin that cannot see the package it imports is compiled, and lent this copy.
import { fileURLToPath } from "node:url";
import type { JitiOptions } from "jiti";
import { EMBEDDED_SCHEME, embedded, type Embedded } from "../support/embedded.js";
import { messageOf } from "../support/errors.js";
import { lendMetadataToMainRealm } from "./container.js";
import { findOwnPackage, findPackage } from "./packages.js";

/** What a plugin may import, and the entry of core that stands in for it. */
const LENT = {
  "headrace/plugin": "@headrace/core/plugin",
  "@headrace/core/plugin": "@headrace/core/plugin",
  "@headrace/core/arrow": "@headrace/core/arrow",
  "@headrace/core": "@headrace/core",
};
const OURS_IS_MISSING = /^Cannot find (package|module) '(@headrace\/core|headrace)[/']/;
/** In Jest's CommonJS mode, `import()` is refused. */
const IMPORT_IS_REFUSED = /--experimental-vm-modules/;

/** Whether a JavaScript module that failed to load in this way may load once it is compiled. */
export function compilingHelps(error: unknown): boolean {
  return [OURS_IS_MISSING, IMPORT_IS_REFUSED].some((pattern) => pattern.test(messageOf(error)));
}

export async function importCompiled(file: string): Promise<Record<string, unknown>> {
  const { createJiti } = await import("jiti");
  lendMetadataToMainRealm();
  const lent: JitiOptions = embedded ? { virtualModules: modulesOf(embedded) } : { alias: await aliasesFor(file) };
  const jiti = createJiti(file, { interopDefault: false, ...lent });
  try {
    return await jiti.import(file);
  } catch (error) {
    if (!IMPORT_IS_REFUSED.test(messageOf(error))) throw error;
    return jiti(file);
  }
}

async function aliasesFor(file: string): Promise<Record<string, string>> {
  const aliases: Record<string, string> = {};
  for (const [name, entry] of Object.entries(LENT)) {
    const own = (await findPackage(name, [file])) ? undefined : await findOwnPackage(entry);
    if (own) aliases[name] = fileURLToPath(own);
  }
  return aliases;
}

/** Each is loaded only if the plugin imports it. */
function modulesOf({ names, load }: Embedded): Record<string, unknown> {
  const modules = {};
  const entries = { ...LENT, ...Object.fromEntries(names.map((name) => [name, name])) };
  for (const [name, entry] of Object.entries(entries))
    Object.defineProperty(modules, name, { enumerable: true, get: () => load(EMBEDDED_SCHEME + entry) });
  return modules;
}
