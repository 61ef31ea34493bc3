import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { suggest } from "../support/suggest.js";
import type { LoadRequest } from "./contracts.js";
import type { Registration, Registry } from "./registry.js";

export function formatNames(registry: Registry): string[] {
  return registry
    .all("provider")
    .flatMap(({ names }) => names)
    .sort();
}

export async function findProvider(registry: Registry, format: string): Promise<Registration<"provider">> {
  const registration = registry.find("provider", format);
  if (registration) return registration;
  const known = formatNames(registry);
  const hint = suggest(format, known);
  throw new HeadraceError(
    "UNKNOWN_FORMAT",
    `Unknown format ${quoted(format)}. ${hint}${hint.startsWith("Did") ? ` Known: ${known.join(", ")}.` : ""}`,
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
