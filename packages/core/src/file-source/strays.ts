// Directories of data gather other files too. Each that is left out is reported, and pathGlobFilter overrules it all.
import { HEAD_BYTES } from "../files/input.js";
import { visibleName } from "../files/job-names.js";
import { CHOOSE_FILES, skippedFile, type FullListing, type Listing } from "../files/listing.js";
import type { ListedFile } from "../files/match.js";
import { baseName } from "../files/names.js";
import { isText, unsupportedCompression } from "../files/codecs/detect.js";
import type { Host } from "../plugin/contracts.js";
import type { Problem } from "../plugin/report.js";
import { gather } from "../support/async.js";
import { printable } from "../support/printable.js";
import type { FileFormat } from "./format.js";
import type { FileOptions } from "./options.js";

type Format = Pick<FileFormat, "name" | "recognise" | "binary">;

const DOCUMENT_NAME = /^(?:readme|licen[cs]e|copying|(?:md5|sha\d+)sums?)(?:\.txt)?$/;
const DOCUMENT_EXTENSION = /\.(?:md|markdown|rst|pdf|docx?|xlsx?|pptx?|html?|png|jpe?g|gif|svg|md5|sha\d+|crc|sh|py)$/;
const FOLDER_SETTINGS = /^(?:thumbs\.db|desktop\.ini)$/;
/** The names of tables and of settings, which say more about a file's format than `.log` or `.dat` does. */
const DATA_EXTENSION = /\.(?:[ct]sv|jsonl?|ndjson|xml|ya?ml|toml|ini|conf|avro|orc|parquet|arrows?|feather|txt)$/;
/** Compressions with no magic bytes, or with several framings. */
const PACKED_EXTENSION = /\.(snappy|sz|br|lzo|lzo_deflate|deflate|lz|lzma|rar|z)$/;
const NO_BYTES = new Uint8Array(0);

/** Leaves out the files that are plainly not data, and reports those that may not be. With no format, it is unknown. */
export async function withoutStrays(
  listing: FullListing,
  format: Format | undefined,
  options: FileOptions,
  host: Host,
): Promise<Listing> {
  const packed = await packedFiles(listing.files, format, options, host);
  const isChosen = options.pathGlobFilter !== undefined;
  const strays = isChosen ? new Map<ListedFile, string>() : findStrays(listing, packed, format);
  for (const [file, compression] of packed)
    if (format && !strays.has(file)) throw unsupportedCompression(file.path, compression);

  const files = listing.files.filter((file) => !strays.has(file));
  const skipped = Array.from(strays, ([{ path }, cause]) => skippedFile(path, cause));
  const doubts =
    format && !isChosen
      ? [...(await oddFiles(files, listing.named, format, host)), ...(await packedCopies(files, listing.named, host))]
      : [];
  return { files, skipped: listing.skipped, problems: [...listing.problems, ...skipped, ...doubts] };
}

/** Each stray, with the reason that it is one. There are none where they would be all that there is. */
function findStrays(
  { files, named }: FullListing,
  packed: ReadonlyMap<ListedFile, string>,
  format: Format | undefined,
): Map<ListedFile, string> {
  const strays = new Map<ListedFile, string>();
  const found = files.filter(({ path }) => !named.has(path));
  const paperwork = found.filter((file) => isPaperwork(nameOf(file), format));
  // A format that does not say what its files look like may well be one for documents.
  const mayBeData = format && !format.recognise && paperwork.length > files.length / 2;
  for (const file of mayBeData ? [] : paperwork) strays.set(file, "by its name this is not data");
  for (const file of found) if (packed.has(file)) strays.set(file, `no codec unpacks this ${packed.get(file)} file`);
  return strays.size < files.length ? strays : new Map();
}

/** The test for the entries of an archive. They come one by one, so only a format that knows its files can have one. */
export function strayEntries(format: Format, options: FileOptions): ((name: string) => boolean) | undefined {
  return options.pathGlobFilter === undefined && format.recognise ? (name) => isPaperwork(name, format) : undefined;
}

/** Whether a name in lower case is that of a document, a checksum or a script, and not one that the format claims. */
export function isPaperwork(name: string, format?: Format): boolean {
  const isUsual = DOCUMENT_NAME.test(name) || DOCUMENT_EXTENSION.test(name) || FOLDER_SETTINGS.test(name);
  return isUsual && !format?.recognise?.(name, NO_BYTES);
}

/** The files that are compressed in a way that no codec knows, each with the name of that way. */
async function packedFiles(
  files: readonly ListedFile[],
  format: Format | undefined,
  { compression }: FileOptions,
  host: Host,
): Promise<Map<ListedFile, string>> {
  const packed = new Map<ListedFile, string>();
  for (const file of compression === "auto" ? files : []) {
    const [, extension] = PACKED_EXTENSION.exec(nameOf(file)) ?? [];
    if (extension === undefined) continue;
    const head = await headOf(file, host);
    // Some writers name a file for the compression within it.
    const isOurs = format?.binary && (format.recognise?.("", head) ?? true);
    if (!isOurs && !isText(head) && !(await host.codecs()).some((codec) => codec.matches(head)))
      packed.set(file, extension);
  }
  return packed;
}

/** Among files that have the format's extension, those that have another format's, and do not start as they should. */
async function oddFiles(
  files: readonly ListedFile[],
  named: ReadonlySet<string>,
  { name, recognise }: Format,
  host: Host,
): Promise<Problem[]> {
  const isOurs = (file: ListedFile): boolean => recognise?.(nameOf(file), NO_BYTES) ?? false;
  const others = files.filter((file) => DATA_EXTENSION.test(nameOf(file)) && !named.has(file.path) && !isOurs(file));
  if (others.length === 0 || !files.some(isOurs)) return [];
  const problems: Problem[] = [];
  for (const file of others) {
    if (file.size === 0 || recognise!(nameOf(file), await headOf(file, host))) continue;
    problems.push({
      kind: "odd-file",
      file: file.path,
      message: `this was read as ${name}, but by its name it may be something else`,
      remedy: CHOOSE_FILES,
    });
  }
  return problems;
}

/** While a rotated log is compressed, and after `gzip -k`, both forms are there. */
async function packedCopies(files: readonly ListedFile[], named: ReadonlySet<string>, host: Host): Promise<Problem[]> {
  const paths = new Set(files.map(({ path }) => path));
  const extensions = (await host.codecs()).flatMap((codec) => codec.extensions);
  return files.flatMap(({ path }) => {
    const extension = extensions.find((candidate) => path.endsWith(candidate));
    const plain = extension && path.slice(0, -extension.length);
    if (!plain || !paths.has(plain) || named.has(path)) return [];
    const message = `this may be a copy of ${printable(baseName(plain))}, and both were read`;
    return { kind: "odd-file", file: path, message, remedy: CHOOSE_FILES };
  });
}

function nameOf({ path }: ListedFile): string {
  return visibleName(path).toLowerCase();
}

async function headOf(file: ListedFile, host: Host): Promise<Uint8Array> {
  const store = await host.store(file.path);
  return Buffer.concat(await gather(store.read(file, 0, HEAD_BYTES)));
}
