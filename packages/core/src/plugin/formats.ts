import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { suggest } from "../support/suggest.js";
import type { LoadRequest } from "./contracts.js";
import { entryOf } from "./installed.js";
import { resolveModule } from "./modules.js";
import { spelling, type Registration, type Registry } from "./registry.js";

type Found = Registration<"provider">;

/** The registered names, then those that installed packages declare. */
export function formatNames(registry: Registry): string[] {
  const registered = registry.all("provider").flatMap(({ names }) => names);
  const declared = registry.installed.flatMap(({ formats }) => formats).filter((name) => !spelling(registered, name));
  return [...registered.sort(), ...new Set(declared.sort())];
}

/** A format is a registered name, else one that an installed package declares, else the name of a module. */
export async function findProvider(registry: Registry, format: string): Promise<Found> {
  const registration =
    registry.find("provider", format) ?? (await fromPackage(registry, format)) ?? (await fromModule(registry, format));
  if (registration) return registration;
  const known = formatNames(registry);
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
  const module = await resolveModule(format);
  const providers = module === undefined ? [] : await registry.adopt(module);
  if (providers.length < 2) return providers.at(0);
  throw new HeadraceError(
    "UNKNOWN_FORMAT",
    `The module ${quoted(format)} has several formats: ${providers.map(({ names }) => names[0]).join(", ")}. Register it, and name one.`,
  );
}

/** A request as its provider wants it passed on, if it does. */
export async function delegated<Request extends Omit<LoadRequest, "schema">>(
  registry: Registry,
  request: Request,
): Promise<Request> {
  const provider = await (await findProvider(registry, request.format)).load();
  return { ...request, ...provider.delegate?.(request) };
}
