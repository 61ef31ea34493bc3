import { field, findField, type Field, type Schema } from "@headrace/core";
import { ANCHORMEN, type Settings } from "./options.js";
import { SYSLOG_FIELDS } from "./syslog.js";
import { FixedSlot } from "./wasm.js";

export const HEADER_NAMES = [
  "CEFVersion",
  "DeviceVendor",
  "DeviceProduct",
  "DeviceVersion",
  "SignatureID",
  "Name",
  "Severity",
];
export const ANCHORMEN_NAMES = [
  "CEF_Version",
  "CEF_Device Vendor",
  "CEF_Device Product",
  "CEF_Device Version",
  "CEF_Device Event Class ID",
  "CEF_Name",
  "CEF_Severity",
];
export const EXCEPTION_FIELD = field("parse_exception", "string");

/** Where a column's values come from. */
export type Origin =
  | { readonly from: "header"; readonly slot: number }
  | { readonly from: "pairs"; readonly keys: readonly string[]; readonly labels: readonly string[] }
  | { readonly from: "syslog"; readonly index: number }
  | { readonly from: "exception" };

export interface CefColumn extends Field {
  readonly origin: Origin;
}

/** What every task knows. */
export interface CefState {
  /** For each column of the schema. */
  readonly origins: readonly Origin[];
  /** The keys that are pivoted with their labels. */
  readonly pivotKeys: readonly string[];
  /** The sample's zones and their offsets, so that no task has to find them the slow way. */
  readonly zones: readonly (readonly [string, number])[];
}

export function headerColumns(format: string): CefColumn[] {
  return (format === ANCHORMEN ? ANCHORMEN_NAMES : HEADER_NAMES).map((name, index) =>
    headerColumn(field(name, name === "CEF_Version" ? "int" : "string"), index),
  );
}

export function extraColumns(settings: Settings): CefColumn[] {
  return [
    ...(settings.syslog
      ? SYSLOG_FIELDS.map((syslog, index) => ({ ...syslog, origin: { from: "syslog", index } as const }))
      : []),
    ...(settings["exception.add.result"] ? [{ ...EXCEPTION_FIELD, origin: { from: "exception" } as const }] : []),
  ];
}

/** Which header field a column of either preset's name is, from 0; or -1. Case and spaces do not count. */
export function headerIndex(name: string): number {
  const plain = (text: string): string => text.replaceAll(" ", "").toLowerCase();
  return [...HEADER_NAMES, ...ANCHORMEN_NAMES].map(plain).indexOf(plain(name)) % HEADER_NAMES.length;
}

/** Finds the origin of each column of a user's schema, by its name. `sampled` holds what inference found, if it ran. */
export function bindSchema(schema: Schema, sampled: readonly CefColumn[], settings: Settings): CefColumn[] {
  const known = new Map([...sampled, ...extraColumns(settings)].map((column) => [column.name, column.origin]));
  const headers = [...HEADER_NAMES, ...ANCHORMEN_NAMES].map(
    (name) => findField(schema, name) ?? schema.fields.find((other) => other.name === name.replaceAll(" ", "")),
  );
  const bound = new Set<number>();
  return schema.fields.map((column): CefColumn => {
    // Beside `Severity`, or `CEF_Severity`, a column `severity` is the key of that name.
    const index = headers.indexOf(column) % HEADER_NAMES.length;
    const exact = (other: Field | undefined): boolean =>
      other !== undefined && other !== column && other.name.startsWith("CEF_");
    if (index >= 0 && !bound.has(index) && !exact(headers[index + HEADER_NAMES.length])) {
      bound.add(index);
      return headerColumn(column, index);
    }
    const origin = known.get(column.name);
    if (origin && origin.from !== "header") return { ...column, origin };
    const unsuffixed = column.name.replace(/_\d+$/, "");
    const names =
      headerIndex(unsuffixed) >= 0 &&
      !schema.fields.some((other) => other.name === unsuffixed && !headers.includes(other))
        ? [...new Set([column.name, unsuffixed])]
        : [column.name];
    return {
      ...column,
      origin: { from: "pairs", keys: names.filter(isKey), labels: settings.pivotFields ? names : [] },
    };
  });
}

export function isKey(name: string): boolean {
  return /^\w[\w.,[\]-]*$/.test(name);
}

/** The version is `CEF:0` as text and 0 as a number. */
function headerColumn(column: Field, index: number): CefColumn {
  const digits = index === 0 && (column.type !== "string" || column.name === "CEF_Version");
  return { ...column, origin: { from: "header", slot: digits ? FixedSlot.version : FixedSlot.marker + index } };
}
