import { statSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { EMBEDDED_SCHEME, embedded } from "../support/embedded.js";

/** Resolves a package name as an import in the first of these files that can see it. */
export async function findPackage(
  specifier: string,
  parents = [resolve("index.js"), ...process.argv.slice(1, 2)],
): Promise<string | undefined> {
  if (embedded?.names.includes(specifier)) return EMBEDDED_SCHEME + specifier;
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

/** Resolves a package name as an import in core would. */
export function findOwnPackage(specifier: string): Promise<string | undefined> {
  return findPackage(specifier, [fileURLToPath(import.meta.url)]);
}
