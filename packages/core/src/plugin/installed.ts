import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { API_VERSION } from "./contracts.js";
import { findPackage } from "./packages.js";

/** A package whose package.json says `"headrace": { "apiVersion": 1, "formats": ["w3c"] }`. */
export interface InstalledPlugin {
  readonly name: string;
  /** Less those that give way. */
  readonly formats: readonly string[];
  /** The formats that it lists under `givesWay`. Each is the export of that name. */
  readonly givesWay: readonly string[];
  readonly apiVersion: unknown;
  /** The package.json that led to it. */
  readonly project: string;
}

interface Manifest {
  readonly name?: string;
  readonly headrace?: { readonly apiVersion?: unknown; readonly formats?: unknown; readonly givesWay?: unknown };
  readonly dependencies?: object;
  readonly devDependencies?: object;
  readonly optionalDependencies?: object;
  readonly peerDependencies?: object;
}

/**
 * The plugins among the user's project and its direct dependencies. The project is the nearest package to the working
 * directory, and the nearest to the running program. Only package.json files are read.
 */
export function installedPlugins(): InstalledPlugin[] {
  const starts = [resolve(), ...process.argv.slice(1, 2).map((program) => dirname(resolve(program)))];
  const found = new Map<string, InstalledPlugin>();
  for (const project of new Set(starts.flatMap((folder) => nearest(folder, "package.json") ?? []))) {
    const own = readManifest(project);
    const names = Object.keys({ ...own.dependencies, ...own.devDependencies, ...own.optionalDependencies });
    const packages = names.map((name): [string | undefined, Manifest] => [
      name,
      readManifest(nearest(dirname(project), join("node_modules", name, "package.json"))),
    ]);
    for (const [name, { headrace }] of [[own.name, own] as const, ...packages]) {
      if (name === undefined || found.has(name) || !Array.isArray(headrace?.formats)) continue;
      const givesWay = Array.isArray(headrace.givesWay) ? headrace.givesWay.map(String) : [];
      const formats = headrace.formats.map(String).filter((format) => !givesWay.includes(format));
      found.set(name, { name, project, apiVersion: headrace.apiVersion, formats, givesWay });
    }
  }
  return [...found.values()];
}

/** The file URL of a plugin's main module, if this Headrace can use it. */
export async function entryOf({ name, apiVersion, project }: InstalledPlugin): Promise<string> {
  if (apiVersion !== API_VERSION) {
    throw new HeadraceError(
      "PLUGIN_FAILED",
      `The package ${quoted(name)} declares apiVersion ${JSON.stringify(apiVersion)}, and this Headrace supports ${API_VERSION}. Install versions that match.`,
    );
  }
  const entry = await findPackage(name, [project]);
  if (entry) return entry;
  throw new HeadraceError(
    "PLUGIN_FAILED",
    `The package ${quoted(name)} has no module to import. Build it, and check "exports" in its package.json.`,
  );
}

/** Whether the package.json over a file marks its package as a plugin. A program that only uses Headrace has no peer. */
export function isInPluginPackage(file: string): boolean {
  const { headrace, peerDependencies } = readManifest(nearest(dirname(file), "package.json"));
  const peers = Object.keys(peerDependencies ?? {});
  return headrace !== undefined || peers.includes("@headrace/core") || peers.includes("headrace");
}

function nearest(folder: string, name: string): string | undefined {
  const path = join(folder, name);
  if (existsSync(path)) return path;
  return dirname(folder) === folder ? undefined : nearest(dirname(folder), name);
}

/** A missing or broken package.json declares nothing: it must not stop the formats that need no search. */
function readManifest(path: string | undefined): Manifest {
  try {
    return (path && JSON.parse(readFileSync(path, "utf8").replace(/^\uFEFF/, ""))) || {};
  } catch {
    return {};
  }
}
