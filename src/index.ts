import type { DataFrameReader } from "@headrace/core";
import { createContext } from "./context.js";

export * from "@headrace/core";
export type { Asn1Options, FieldDecoder, FieldDecoders } from "@headrace/source-asn1";
export { asn1Tree } from "@headrace/source-asn1/tree";
export type { CefOptions } from "@headrace/source-cef";
export { createContext };

const defaultContext = createContext();

/** The reader of the default context. */
export const read: DataFrameReader = defaultContext.read;
