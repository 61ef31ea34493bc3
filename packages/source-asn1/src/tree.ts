import { createRequire } from "node:module";
import type * as Asn1js from "asn1js";

let asn1js: typeof Asn1js | undefined;

/** A record as an `asn1js` tree, for custom decoders. The library is loaded on first use. */
export function asn1Tree(record: Uint8Array): Asn1js.AsnType {
  asn1js ??= createRequire(import.meta.url)("asn1js") as typeof Asn1js;
  const { offset, result } = asn1js.fromBER(record);
  if (offset < 0) throw new Error(`The record is not valid BER: ${result.error}`);
  return result;
}
