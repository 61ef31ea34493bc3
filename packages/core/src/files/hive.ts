import { field, type DataType, type Field } from "../schema/types.js";
import { HeadraceError } from "../support/errors.js";
import { valueConverter } from "../values/convert.js";
import { UTC } from "../values/zones.js";
import type { ListedFile } from "./match.js";

const NULL_NAME = "__HIVE_DEFAULT_PARTITION__";

/** Spark would write empty text as null. */
const EMPTY_NAME = "__EMPTY_STRING__";
// eslint-disable-next-line no-control-regex -- Hive's list, and whatever would make a name hidden or a marker
const ESCAPED = /[\0-\x1f\x7f"#%'*/:=?\\{[\]^]|^\.|\.(?=_COPYING_$)|^_(?=_HIVE_DEFAULT_PARTITION__$|_EMPTY_STRING__$)/g;

/** The name of the directory for a value. Nothing in the value can lead out of it. */
export function hiveDirectory(key: string, value: string | null): string {
  const escape = (text: string): string =>
    text.replace(ESCAPED, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`);
  return `${escape(key)}=${value === null ? NULL_NAME : value === "" ? EMPTY_NAME : escape(value)}`;
}

export interface HiveLayout {
  readonly fields: readonly Field[];
  /** For each file, the text of each field. */
  readonly values: readonly (readonly (string | null)[])[];
}

/** Finds the columns that `key=value` directories give to the files below them. */
export function discoverHiveLayout(files: readonly ListedFile[]): HiveLayout {
  const pairs = files.map(directoryPairs);
  const keysOf = (index: number): string[] => pairs[index].map(([key]) => key);
  const keys = files.length > 0 ? keysOf(0) : [];
  const odd = files.findIndex((_, index) => keysOf(index).join("/").toLowerCase() !== keys.join("/").toLowerCase());
  if (odd >= 0) {
    throw new HeadraceError(
      "INVALID_SCHEMA",
      `its directories give the columns (${keysOf(odd).join(", ")}), but those of ${files[0].path} give (${keys.join(", ")}). ` +
        "Load them apart, or set recursiveFileLookup=true to ignore directory names.",
      { place: { file: files[odd].path } },
    );
  }
  const values = pairs.map((row) =>
    row.map(([, value]) => (value === NULL_NAME ? null : value === EMPTY_NAME ? "" : unescape(value))),
  );
  return { fields: keys.map((key, index) => field(key, typeOf(new Set(values.map((row) => row[index]))))), values };
}

function directoryPairs({ path, base }: ListedFile): [string, string][] {
  if (!path.includes("=")) return [];
  const directories = path.slice(base.length).split("/").slice(0, -1);
  return directories
    .filter((name) => name.includes("="))
    .map((name) => {
      const key = name.slice(0, name.indexOf("="));
      const value = name.slice(key.length + 1);
      if (key !== "" && value !== "") return [unescape(key), value];
      throw new HeadraceError(
        "INVALID_SCHEMA",
        "a key=value directory has an empty key or value. Rename it, or set recursiveFileLookup=true.",
        { place: { file: path } },
      );
    });
}

function unescape(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

function typeOf(values: ReadonlySet<string | null>): DataType {
  const texts = [...values].filter((value) => value !== null);
  if (texts.length === 0) return "string";
  // A double is for short fractions only: it would round a long id, and take `1e5` for a number.
  const fractions = texts.every((text) => text.length <= 16 && /^[+-]?\d+(\.\d+)?$/.test(text));
  const decimal = texts.every((text) => /^[+-]?\d+$/.test(text))
    ? [{ kind: "decimal", precision: 38, scale: 0 } as const]
    : [];
  const candidates = [
    "int",
    "long",
    ...decimal,
    ...(fractions ? (["double"] as const) : []),
    "date",
    "timestamp",
  ] as const;
  return candidates.find((type) => texts.every((text) => valueConverter(type, UTC)(text) !== undefined)) ?? "string";
}
