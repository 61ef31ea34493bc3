import { batchFromRows, describeMisfit } from "../columns/build.js";
import { discoverHiveLayout } from "../files/hive.js";
import { inputFor, type FileInput } from "../files/input.js";
import { listFully, type Listing } from "../files/listing.js";
import { openInputs } from "../files/open.js";
import type { Host, LoadRequest, Relation } from "../plugin/contracts.js";
import { HeadraceError } from "../support/errors.js";
import { zoneOption } from "../values/zones.js";
import type { FileFormat } from "./format.js";
import { inferRecords, settleRequest } from "./infer-records.js";
import type { FileOptions } from "./options.js";
import type { FileInventory, FileState } from "./state.js";
import { strayEntries, withoutStrays } from "./strays.js";

/** Lists the files, and puts the format's columns together with those of directories and options. */
export async function inferFiles(
  format: FileFormat,
  given: LoadRequest<FileOptions>,
  host: Host,
): Promise<Relation<FileState, FileInventory>> {
  const request = await settleRequest(format, given, host);
  const { options, schema: userSchema } = request;

  if (given.paths.length === 0)
    throw new HeadraceError("INVALID_ARGUMENT", `The format "${given.format}" reads files. Give load() a path.`);
  const listing = await withoutStrays(await listFully(given.paths, host, options), format, options, host);
  if (listing.files.length === 0 && (!userSchema || listing.skipped.length > 0))
    throw noFiles(given.paths, listing, options);
  const hive = options.recursiveFileLookup ? { fields: [], values: [] } : discoverHiveLayout(listing.files);

  async function* inputs(): AsyncGenerator<FileInput> {
    const inputOptions = { compression: options.compression, isStray: strayEntries(format, options) };
    for (const file of listing.files) {
      for await (const input of openInputs(file, { start: 0 }, host, inputOptions)) yield inputFor(format, input);
    }
  }
  const relation = await inferRecords(format, { ...request, inputs }, hive, host);
  batchFromRows({ fields: relation.state.layout.directories }, hive.values, {
    zone: zoneOption(options.timeZone),
    onMisfit(misfit) {
      const place = { file: listing.files[misfit.row].path };
      throw new HeadraceError(
        "INVALID_SCHEMA",
        `${describeMisfit(misfit)}. Give the directory's column another type.`,
        { place },
      );
    },
  });
  return {
    ...relation,
    inventory: {
      files: listing.files.map(({ path, size, modified, version }, index) => ({
        path,
        size,
        modified,
        version,
        isDirectory: false,
        directories: hive.values[index] ?? [],
      })),
      skipped: listing.skipped,
    },
    problems: [...listing.problems, ...(relation.problems ?? [])],
  };
}

function noFiles(
  paths: readonly string[],
  { skipped, problems }: Listing,
  { pathGlobFilter }: FileOptions,
): HeadraceError {
  const [first] = problems;
  if (first)
    return new HeadraceError("PATH_NOT_FOUND", `${first.message}, and there is no other file.`, {
      place: { file: first.file },
    });
  const remedy =
    skipped.length > 0
      ? "Set recursiveFileLookup=true to read its subdirectories"
      : pathGlobFilter
        ? "Check pathGlobFilter"
        : 'Names that start with "." or "_" are hidden';
  return new HeadraceError("PATH_NOT_FOUND", `there are no files to read. ${remedy}.`, {
    place: { file: paths.join(", ") },
  });
}
