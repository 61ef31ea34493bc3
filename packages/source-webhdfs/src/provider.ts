import {
  batchFromRows,
  matchPath,
  toSchema,
  Type,
  type DataSourceProvider,
  type FileStatus,
  type Schema,
  type Static,
} from "@headrace/core";
import { storeOptions } from "./options.js";

const LISTING = "Name string, `File Size` long, `Block Size` long, `# of Blocks` int";
const DETAILS = "Directory boolean, Modified timestamp, Path string";

const options = Type.Object({
  format: Type.String({ default: "csv", description: "The files' format. Its options are passed on." }),
  output: Type.Enum(["Data", "LIST"], { default: "Data", description: "The files' rows, or a listing of them." }),
  details: Type.Boolean({ default: false, description: "Adds Directory, Modified and Path to a listing." }),
  ...storeOptions.properties,
});

export type WebHdfsOptions = Static<typeof options>;

/** Reading and writing are left to the files' own format. What remains here is the listing. */
export const webHdfsProvider: DataSourceProvider<typeof options, readonly string[], string> = {
  apiVersion: 1,
  name: "webhdfs",
  description: "Files on Hadoop in any format, or their listing",
  options,

  delegate({ paths, options: given }) {
    const entries = Object.entries(given);
    const valueOf = (name: string): unknown => entries.find(([key]) => key.toLowerCase() === name)?.[1];
    const urls = paths.map((path) => path.replace(/^http(s?):/i, (_, secure: string) => `${secure}webhdfs:`));
    if (String(valueOf("output") ?? "Data").toLowerCase() === "data") {
      return {
        format: String(valueOf("format") ?? "csv"),
        paths: urls,
        options: Object.fromEntries(entries.filter(([key]) => !/^(format|output)$/i.test(key))),
      };
    }
    // A listing has no use for the options of the files' format, so one reader can serve for both.
    const own = [...Object.keys(options.properties), "delegation"].map((name) => name.toLowerCase());
    return {
      format: "webhdfs",
      paths: urls,
      options: Object.fromEntries(entries.filter(([key]) => own.includes(key.toLowerCase()))),
    };
  },

  async inferSchema({ paths, options: { details } }, host) {
    for (const path of paths) await matchPath(path, host);
    return { schema: toSchema(details ? `${LISTING}, ${DETAILS}` : LISTING), state: paths };
  },

  planPartitions: ({ state }) => ({ partitions: state, totalBytes: 0 }),

  async *readPartition(path, { schema }, host) {
    const store = await host.store(path);
    for (const match of await matchPath(path, host))
      yield listing(schema, match.isDirectory ? await store.list(match.path) : [match]);
  },
};

function listing(schema: Schema, files: readonly FileStatus[]): ReturnType<typeof batchFromRows> {
  const rows = files
    .toSorted((a, b) => (a.path < b.path ? -1 : 1))
    .map(({ path, isDirectory, size, blockSize, modified }) => {
      const sizes = isDirectory ? [0, 0, 0] : [size, blockSize, blockSize && Math.ceil(size / blockSize)];
      return [path.slice(path.lastIndexOf("/") + 1), ...sizes, isDirectory, modified, path].slice(
        0,
        schema.fields.length,
      );
    });
  return batchFromRows(schema, rows);
}
