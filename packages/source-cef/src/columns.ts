import { field, type Field, type Schema } from "@headrace/core";
import { keysNamed } from "./cef/dictionary.js";
import type { Settings } from "./options.js";
import { PREFIX_PARTS } from "./syslog/parts.js";

/** Where a column's values come from. */
export type Origin =
  | { readonly from: "header"; readonly slot: number }
  | { readonly from: "pairs"; readonly keys: readonly string[]; readonly labels: readonly string[] }
  | { readonly from: "syslog"; readonly part: string }
  | { readonly from: "exception" };

export interface LogColumn extends Field {
  readonly origin: Origin;
}

/** What every task knows. */
export interface LogState {
  /** For each column of the schema. */
  readonly origins: readonly Origin[];
  /** The keys that are pivoted with their labels. */
  readonly pivotKeys: readonly string[];
  /** The sample's zones and their offsets, so that no task has to find them the slow way. */
  readonly zones: readonly (readonly [string, number])[];
  /** Whether a value that does not convert makes its record malformed. */
  readonly isStrict?: boolean;
  /** Whether the records are the cells of a column, and not the lines of a file. */
  readonly isColumn?: boolean;
}

/** The header of CEF or LEEF, as columns. */
export interface Header {
  readonly columns: readonly LogColumn[];
  /** The columns of a user's schema that are fields of the header. */
  bind(schema: Schema): Map<Field, Origin>;
  /** Whether a key of this name would give way to the header, and get `_1`. */
  reserves(name: string): boolean;
}

export function extraColumns(settings: Settings): LogColumn[] {
  const prefix = PREFIX_PARTS.map(({ name, type }): LogColumn => ({
    ...field(name, type),
    origin: { from: "syslog", part: name },
  }));
  const exception: LogColumn = { ...field("parse_exception", "string"), origin: { from: "exception" } };
  return [...(settings.syslog ? prefix : []), ...(settings["exception.add.result"] ? [exception] : [])];
}

/** Finds the origin of each column of a user's schema, by its name. `sampled` holds what inference found, if it ran. */
export function bindSchema(
  schema: Schema,
  sampled: readonly LogColumn[],
  header: Header,
  settings: Settings,
): LogColumn[] {
  const known = new Map([...sampled, ...extraColumns(settings)].map((column) => [column.name, column.origin]));
  const bound = header.bind(schema);
  return schema.fields.map((column): LogColumn => {
    const origin = known.get(column.name);
    if (bound.has(column)) return { ...column, origin: bound.get(column)! };
    if (origin && origin.from !== "header") return { ...column, origin };
    const unsuffixed = column.name.replace(/_\d+$/, "");
    const gaveWay =
      header.reserves(unsuffixed) && !schema.fields.some((other) => other.name === unsuffixed && !bound.has(other));
    const names = gaveWay ? [...new Set([column.name, unsuffixed])] : [column.name];
    const keys = names.flatMap((name) => keysNamed(name, settings)).filter(settings.dialect.isKey);
    return { ...column, origin: { from: "pairs", keys, labels: settings.pivotFields ? names : [] } };
  });
}
