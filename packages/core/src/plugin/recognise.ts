import type { DataSourceProvider } from "./contracts.js";
import { entryOf, type InstalledPlugin } from "./installed.js";
import { spelling, type Registration, type Registry } from "./registry.js";
import { checkPlugin, kindOf } from "./shapes.js";

interface Sample {
  /** In lower case, and without the extension of any compression. */
  readonly name: string;
  readonly head: Uint8Array;
}

/** A format that an installed package declares, and that is not registered. */
interface Declared {
  readonly format: string;
  readonly plugin: InstalledPlugin;
  readonly givesWay: boolean;
}

/**
 * The first format that takes a file for its own, by its name and first bytes. The registered formats are asked first,
 * then those that packages declare, then those that give way. A package is imported only when its turn comes.
 */
export async function recogniseFormat(registry: Registry, sample: Sample): Promise<string | undefined> {
  const registered = registry.all("provider");
  for (const givingWay of [false, true]) {
    for (const { names, load, givesWay = false } of registered)
      if (givesWay === givingWay && (await load()).recognise?.(sample.name, sample.head)) return names[0];
    for (const declared of likeliestFirst(declaredFormats(registry, registered), sample))
      if (declared.givesWay === givingWay && (await recognises(registry, declared, sample))) return declared.format;
  }
  return undefined;
}

function declaredFormats({ installed }: Registry, registered: readonly Registration[]): Declared[] {
  const names = registered.flatMap(({ names }) => names);
  const firmNames = registered.flatMap(({ names, givesWay }) => (givesWay ? [] : names));
  return installed.flatMap((plugin) => [
    ...plugin.formats
      .filter((format) => !spelling(firmNames, format))
      .map((format) => ({ format, plugin, givesWay: false })),
    ...plugin.givesWay
      .filter((format) => !spelling(names, format))
      .map((format) => ({ format, plugin, givesWay: true })),
  ]);
}

/** A file's extension often is its format's name, which spares importing the other packages. */
function likeliestFirst(declared: readonly Declared[], { name }: Sample): Declared[] {
  const isExtension = ({ format }: Declared): boolean => name.endsWith(`.${format.toLowerCase()}`);
  return [...declared.filter(isExtension), ...declared.filter((other) => !isExtension(other))];
}

/** Registers nothing, so that a guess cannot change what a name means. */
async function recognises(registry: Registry, declared: Declared, { name, head }: Sample): Promise<boolean> {
  const { format, plugin, givesWay } = declared;
  try {
    const entry = await entryOf(plugin);
    const plugins = await registry.pluginsOf(givesWay ? `${entry}#${format}` : entry);
    const providers = plugins.filter((found): found is DataSourceProvider => kindOf(found) === "provider");
    const provider = providers.find((found) => spelling(checkPlugin(found, "provider"), format));
    return Boolean(provider?.recognise?.(name, head));
  } catch {
    // A broken package must not stop the reading of other formats. Naming its format shows what is wrong with it.
    return false;
  }
}
