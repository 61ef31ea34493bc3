import type { DataSourceProvider } from "@headrace/core";
import { asn1Dump } from "./dump/provider.js";
import type { Asn1Options, Asn1WriteOptions } from "./options.js";
import { asn1 } from "./provider.js";
import { asn1Records } from "./records.js";

export type { FieldDecoder, FieldDecoders } from "./mapping/field-decoders.js";
export type { Asn1Options };

declare module "@headrace/core" {
  interface FormatOptions {
    asn1: Asn1Options;
    asn1V1: Asn1Options;
  }
  interface FormatWriteOptions {
    asn1: Asn1WriteOptions;
  }
}

const providers: readonly DataSourceProvider[] = [asn1, asn1Records, asn1Dump];

export default providers;
