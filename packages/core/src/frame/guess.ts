import { fileOptions, type FileOptions } from "../file-source/options.js";
import { isPaperwork, withoutStrays } from "../file-source/strays.js";
import { foreignEncoding, loadEncoding } from "../files/encoding.js";
import { serveInputs, type GivenInput } from "../files/given/serve.js";
import type { FileInput, HeadTest } from "../files/input.js";
import { visibleName } from "../files/job-names.js";
import { listUnpinned, pinned } from "../files/listing.js";
import type { ListedFile } from "../files/match.js";
import { openInputs } from "../files/open.js";
import { listFormats } from "../plugin/formats.js";
import { PluginHost } from "../plugin/host.js";
import { OptionSet, type Options } from "../plugin/options.js";
import { recogniseFormat } from "../plugin/recognise.js";
import type { Engine } from "../run/engine.js";
import { asBuffer, KIB } from "../support/bytes.js";
import { HeadraceError } from "../support/errors.js";

/** The start of a file, or of one within an archive. */
interface Sample {
  readonly file: string;
  /** In lower case, and without the extension of any compression. */
  readonly name: string;
  readonly head: Uint8Array;
  readonly input: FileInput;
}

/** The first format that recognises the first file with anything in it. If all are empty, their names may tell. */
export async function guessFormat(
  engine: Engine,
  paths: readonly string[],
  given: Options,
  inputs: readonly GivenInput[] = [],
): Promise<string> {
  if (paths.length === 0) throw new HeadraceError("INVALID_ARGUMENT", "Give a format, a path, or both.");
  const host = new PluginHost(engine);
  serveInputs(host, inputs);
  const stores = await Promise.all(paths.map((path) => host.storeProvider(path)));
  const optionSet = new OptionSet(fileOptions, ...stores.map((store) => store.options));
  const options = (host.options = await optionSet.parse(optionSet.known(given), "A file")) as FileOptions;
  const unknown = (file: string, cause: string): HeadraceError =>
    new HeadraceError("UNKNOWN_FORMAT", `${cause}. Name one of ${listFormats(engine.registry).join(", ")}.`, {
      place: { file },
    });
  try {
    const listing = await listUnpinned(paths, host, { ...options, recursiveFileLookup: true });
    const { files } = await withoutStrays(listing, undefined, options, host);
    const empty: Sample[] = [];
    for await (const sample of samplesOf(files, options, host)) {
      if (isBlank(sample.head)) {
        empty.push(sample);
        continue;
      }
      const format = (await recogniseFormat(engine.registry, sample)) ?? (await recogniseLater(engine, sample));
      if (format !== undefined) return format;
      throw unknown(sample.file, "the format cannot be told from its name or first bytes");
    }
    for (const sample of empty) {
      const format = await recogniseFormat(engine.registry, sample);
      if (format !== undefined) return format;
    }
    if (empty.length > 0) throw unknown(empty[0].file, "the file is empty, and its name does not tell its format");
    throw new HeadraceError("PATH_NOT_FOUND", "there are no files to read.", { place: { file: paths.join(", ") } });
  } finally {
    await host.close();
  }
}

/** A stream may have paused after a first line that tells nothing, such as `[`. */
async function recogniseLater({ registry }: Engine, { input, name }: Sample): Promise<string | undefined> {
  const holdsLines: HeadTest = (head) => head.length >= KIB || asBuffer(head).toString().split("\n").length > 3;
  return input.stream && recogniseFormat(registry, { name, head: await readable(await input.head(holdsLines)) });
}

async function* samplesOf(
  files: readonly ListedFile[],
  options: FileOptions,
  host: PluginHost,
): AsyncGenerator<Sample> {
  const extensions = (await host.codecs()).flatMap((codec) => codec.extensions);
  const inputOptions = { ...options, isStray: isPaperwork };
  for (const file of files) {
    for await (const input of openInputs(await pinned(file, host), { start: 0 }, host, inputOptions)) {
      const name = visibleName(input.file)
        .toLowerCase()
        .replace(/\.\w+$/, (extension) => (extensions.includes(extension) ? "" : extension));
      yield { file: input.file, name, head: await readable(await input.head()), input };
    }
  }
}

function isBlank(head: Uint8Array): boolean {
  return asBuffer(head).toString().trim() === "";
}

async function readable(head: Uint8Array): Promise<Uint8Array> {
  const encoding = foreignEncoding(head, undefined);
  return encoding ? Buffer.from((await loadEncoding(encoding)).decode(Buffer.from(head), encoding)) : head;
}
