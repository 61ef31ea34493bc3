// CEF's header has the column names of one Spark library or the other.
import { field, findField, type Field, type Schema } from "@headrace/core";
import type { Header, Origin } from "../columns.js";
import { FixedSlot } from "../constants.js";

export const HEADER_NAMES = [
  "CEFVersion",
  "DeviceVendor",
  "DeviceProduct",
  "DeviceVersion",
  "SignatureID",
  "Name",
  "Severity",
];
const ANCHORMEN_NAMES = [
  "CEF_Version",
  "CEF_Device Vendor",
  "CEF_Device Product",
  "CEF_Device Version",
  "CEF_Device Event Class ID",
  "CEF_Name",
  "CEF_Severity",
];

export function cefHeader(isAnchormen: boolean): Header {
  const fields = (isAnchormen ? ANCHORMEN_NAMES : HEADER_NAMES).map((name) =>
    field(name, name === "CEF_Version" ? "int" : "string"),
  );
  return {
    columns: fields.map((column, index) => ({ ...column, origin: originOf(column, index) })),
    bind,
    reserves: (name) => headerIndex(name) >= 0,
  };
}

/** Which header field a column of either preset's name is, from 0; or -1. Case and spaces do not count. */
export function headerIndex(name: string): number {
  const plain = (text: string): string => text.replaceAll(" ", "").toLowerCase();
  return [...HEADER_NAMES, ...ANCHORMEN_NAMES].map(plain).indexOf(plain(name)) % HEADER_NAMES.length;
}

/** Beside `Severity`, or `CEF_Severity`, a column `severity` is the key of that name. */
function bind(schema: Schema): Map<Field, Origin> {
  const named = (name: string): Field | undefined =>
    findField(schema, name) ?? schema.fields.find((other) => other.name === name.replaceAll(" ", ""));
  const bound = new Map<Field, Origin>();
  HEADER_NAMES.forEach((name, index) => {
    const anchormens = named(ANCHORMEN_NAMES[index]);
    const candidates = anchormens?.name.startsWith("CEF_") ? [anchormens] : [named(name), anchormens];
    const column = schema.fields.find((other) => candidates.includes(other));
    if (column) bound.set(column, originOf(column, index));
  });
  return bound;
}

/** The version is `CEF:0` as text and 0 as a number. */
function originOf(column: Field, index: number): Origin {
  const isNumber = index === 0 && (column.type !== "string" || column.name === "CEF_Version");
  return { from: "header", slot: isNumber ? FixedSlot.Version : FixedSlot.Marker + index };
}
