import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { suggest } from "../support/suggest.js";
import type { LoadRequest } from "./contracts.js";
import { entryOf } from "./installed.js";
import { resolveModule } from "./modules.js";
import { findNamesake } from "./namesake.js";
import { spelling, type Registration, type Registry } from "./registry.js";

type Found = Registration<"provider">;

/** Every spelling of every format: the registered, then those that packages declare, then those that give way. */
export function formatNames(registry: Registry): string[] {
  return [...new Set([...firmNames(registry), ...namesGivingWay(registry)])];
}

/** The same for a listing, where a name that has given way is spelled only as its new owner spells it. */
export function listFormats(registry: Registry): string[] {
  const firm = firmNames(registry);
  return formatNames(registry).filter((name) => firm.includes(name) || !spelling(firm, name));
}

function firmNames(registry: Registry): string[] {
  const providers = registry.all("provider").filter(({ givesWay }) => !givesWay);
  const registered = providers.flatMap(({ names }) => names);
  const declared = registry.installed.flatMap(({ formats }) => formats).filter((name) => !spelling(registered, name));
  return [...registered.sort(), ...declared.sort()];
}

/** Whether or not another plugin has taken them. */
function namesGivingWay(registry: Registry): string[] {
  const references = registry.references().filter(({ kind, givesWay }) => kind === "provider" && givesWay);
  const declared = registry.installed.flatMap(({ givesWay }) => givesWay);
  return [...references.flatMap(({ names }) => names), ...declared].sort();
}

/** Whether a format gives way, and nothing in sight claims its name. No plugin is imported. */
export async function givesWay(registry: Registry, format: string): Promise<boolean> {
  if (!spelling(namesGivingWay(registry), format) || spelling(firmNames(registry), format)) return false;
  return (await findNamesake(format)) === undefined;
}

/**
 * A format is a registered name, else one that an installed package declares, else the name of a module, else a name
 * that gives way.
 */
export async function findProvider(registry: Registry, format: string): Promise<Found> {
  const registered = registry.find("provider", format);
  if (registered && !registered.givesWay) return registered;
  const registration =
    (await fromPackage(registry, format)) ??
    (await fromModule(registry, format)) ??
    registry.find("provider", format) ??
    (await fromPackageGivingWay(registry, format));
  if (registration) return registration;
  const known = listFormats(registry);
  const hint = suggest(format, known);
  throw new HeadraceError(
    "UNKNOWN_FORMAT",
    `Unknown format ${quoted(format)}. ${hint}${hint.startsWith("Did") ? ` Known: ${known.join(", ")}.` : ""}`,
  );
}

async function fromPackage(registry: Registry, format: string): Promise<Found | undefined> {
  const plugins = registry.installed.filter(({ formats }) => spelling(formats, format));
  if (plugins.length === 0) return undefined;
  const names = plugins.map(({ name }) => quoted(name)).join(" and ");
  if (plugins.length > 1) {
    throw new HeadraceError(
      "PLUGIN_FAILED",
      `The format ${quoted(format)} is declared by ${names}. Give the name of the package that you want as the format.`,
    );
  }
  const providers = await registry.adopt(await entryOf(plugins[0]));
  const provider = providers.find(({ names }) => spelling(names, format));
  if (provider) return provider;
  throw new HeadraceError(
    "PLUGIN_FAILED",
    `The package ${names} declares the format ${quoted(format)}, but exports no provider of that name.`,
  );
}

async function fromModule(registry: Registry, format: string): Promise<Found | undefined> {
  const hasFallback = spelling(namesGivingWay(registry), format) !== undefined;
  const module = hasFallback ? await findNamesake(format) : await resolveModule(format);
  const providers = module === undefined ? [] : await registry.adopt(module);
  if (providers.length < 2) return providers.at(0);
  const namesake = providers.find(({ names }) => spelling(names, format));
  if (namesake) return namesake;
  throw new HeadraceError(
    "UNKNOWN_FORMAT",
    `The module ${quoted(format)} has several formats: ${providers.map(({ names }) => names[0]).join(", ")}. Register it, and name one.`,
  );
}

/** For those who install a package of formats without `headrace`, which would have registered them. */
async function fromPackageGivingWay(registry: Registry, format: string): Promise<Found | undefined> {
  for (const plugin of registry.installed) {
    const name = spelling(plugin.givesWay, format);
    if (name === undefined) continue;
    const module = `${await entryOf(plugin)}#${name}`;
    registry.addReference({ kind: "provider", names: [name], module, givesWay: true });
    return registry.find("provider", name);
  }
  return undefined;
}

/** A request as its provider wants it passed on, if it does. */
export async function delegated<Request extends Omit<LoadRequest, "schema">>(
  registry: Registry,
  request: Request,
): Promise<Request> {
  const provider = await (await findProvider(registry, request.format)).load();
  return { ...request, ...provider.delegate?.(request) };
}
