import { fileOptions, type FileOptions } from "../file-source/options.js";
import { foreignEncoding, loadEncoding } from "../files/encoding.js";
import { listFiles } from "../files/listing.js";
import { baseName } from "../files/names.js";
import { openInputs } from "../files/open.js";
import { formatNames } from "../plugin/formats.js";
import { PluginHost } from "../plugin/host.js";
import { OptionSet, type Options } from "../plugin/options.js";
import type { Engine } from "../run/engine.js";
import { HeadraceError } from "../support/errors.js";

/** The first format that recognises the first file with anything in it. */
export async function guessFormat(engine: Engine, paths: readonly string[], given: Options): Promise<string> {
  if (paths.length === 0) throw new HeadraceError("INVALID_ARGUMENT", "Give a format, a path, or both.");
  const host = new PluginHost(engine);
  const stores = await Promise.all(paths.map((path) => host.storeProvider(path)));
  const optionSet = new OptionSet(fileOptions, ...stores.map((store) => store.options));
  const options = (host.options = await optionSet.parse(optionSet.known(given), "A file")) as FileOptions;
  try {
    const { files } = await listFiles(paths, host, { ...options, recursiveFileLookup: true });
    const file = files.find(({ size }) => size > 0) ?? files.at(0);
    if (!file)
      throw new HeadraceError("PATH_NOT_FOUND", "there are no files to read.", { place: { file: paths.join(", ") } });
    const extensions = (await host.codecs()).flatMap((codec) => codec.extensions);
    for await (const input of openInputs(file, { start: 0 }, host, options)) {
      const name = baseName(input.file)
        .toLowerCase()
        .replace(/\.\w+$/, (extension) => (extensions.includes(extension) ? "" : extension));
      const head = await readable(await input.head());
      for (const registration of engine.registry.all("provider")) {
        if ((await registration.load()).recognise?.(name, head)) return registration.names[0];
      }
      break;
    }
    throw new HeadraceError(
      "UNKNOWN_FORMAT",
      `the format cannot be told from its name or first bytes. Name one of ${formatNames(engine.registry).join(", ")}.`,
      { place: { file: file.path } },
    );
  } finally {
    await host.close();
  }
}

async function readable(head: Uint8Array): Promise<Uint8Array> {
  const encoding = foreignEncoding(head, undefined);
  return encoding ? Buffer.from((await loadEncoding(encoding)).decode(Buffer.from(head), encoding)) : head;
}
