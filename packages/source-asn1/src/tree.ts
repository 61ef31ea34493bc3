import { createRequire } from "node:module";
import type * as Asn1js from "asn1js";

/** The build makes this copy of the library for Jest, whose `require` takes no ES module. */
const AS_COMMON_JS = "./asn1js.cjs";

let asn1js: typeof Asn1js | undefined;

/** A record as an `asn1js` tree, for custom decoders. The library is loaded on first use. */
export function asn1Tree(record: Uint8Array): Asn1js.AsnType {
  asn1js ??= loadLibrary();
  const { offset, result } = asn1js.fromBER(record);
  if (offset < 0) throw new Error(`The record is not valid BER: ${result.error}`);
  return result;
}

function loadLibrary(): typeof Asn1js {
  try {
    return createRequire(import.meta.url)("asn1js");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_REQUIRE_ESM") throw error;
    return createRequire(import.meta.url)(AS_COMMON_JS);
  }
}
