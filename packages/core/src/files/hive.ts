import { field, type DataType, type DecimalType, type Field, type ScalarType } from "../schema/types.js";
import { HeadraceError } from "../support/errors.js";
import { valueConverter } from "../values/convert.js";
import { isExact } from "../values/exact.js";
import { UTC } from "../values/zones.js";
import { visibleName } from "./job-names.js";
import type { ListedFile } from "./match.js";

const NULL_NAME = "__HIVE_DEFAULT_PARTITION__";

/** Spark would write empty text as null. */
const EMPTY_NAME = "__EMPTY_STRING__";
// eslint-disable-next-line no-control-regex -- Hive's list, and whatever would make a name hidden or a marker
const ESCAPED = /[\0-\x1f\x7f"#%'*/:=?\\{[\]^]|^\.|\.(?=_COPYING_$)|^_(?=_HIVE_DEFAULT_PARTITION__$|_EMPTY_STRING__$)/g;

const WHOLE = /^(?:0|-?[1-9]\d*)$/;
const WHOLE_DECIMAL = { kind: "decimal", precision: 38, scale: 0 } as const;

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

/** The `key=value` directories between a file and its base. */
export function partitionNames({ path, base }: ListedFile): string[] {
  if (!path.includes("=")) return [];
  const directories = path.slice(base.length).split("/").slice(0, -1);
  return directories.map(visibleName).filter((name) => name.includes("="));
}

function directoryPairs(file: ListedFile): [string, string][] {
  return partitionNames(file).map((name) => {
    const key = name.slice(0, name.indexOf("="));
    const value = name.slice(key.length + 1);
    if (key !== "" && value !== "") return [unescape(key), value];
    throw new HeadraceError(
      "INVALID_SCHEMA",
      "a key=value directory has an empty key or value. Rename it, or set recursiveFileLookup=true.",
      { place: { file: file.path } },
    );
  });
}

function unescape(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

/** A value is a number only if the number gives its text back, so `007`, `+1555`, `1.10` and `1e5` are text. */
function typeOf(values: ReadonlySet<string | null>): DataType {
  const texts = [...values].filter((value) => value !== null);
  if (texts.length === 0) return "string";
  const candidates: (ScalarType | DecimalType)[] = [];
  if (texts.every((text) => WHOLE.test(text))) candidates.push("int", "long", WHOLE_DECIMAL);
  // Beside `1`, `1.0` would be the same double.
  else if (texts.every(isShortFraction) && new Set(texts.map(Number)).size === texts.length) candidates.push("double");
  candidates.push("date", "timestamp");
  const fits = (type: ScalarType | DecimalType): boolean => {
    const convert = valueConverter(type, UTC);
    return texts.every((text) => {
      const stored = convert(text);
      return stored !== undefined && text === text.trim() && isExact(type, text, stored);
    });
  };
  return candidates.find(fits) ?? "string";
}

/** A double that is whole is written with `.0`. One of many digits is likelier to be an id. */
function isShortFraction(text: string): boolean {
  return text.length <= 16 && (WHOLE.test(text) || /^-?(?:0|[1-9]\d*)\.(?:0|\d*[1-9])$/.test(text));
}
