import { defineFileSource, type DataSourceProvider } from "@headrace/core";
import { checkValue, MORE } from "./ber.js";
import { createDecoder } from "./decode/rows.js";
import { isPem, looksLikeTs32297 } from "./framing/detect.js";
import { frameRecords, splitRecords } from "./framing/records.js";
import { asn1Options, asn1WriteOptions, ORIGINAL_NAME, resolveOptions, type Asn1WriteOptions } from "./options.js";
import type { Asn1State } from "./state.js";

/** ASN.1 records, with their schema parsed at run time. */
export const asn1: DataSourceProvider = defineFileSource<typeof asn1Options, Asn1State>({
  name: "asn1",
  aliases: [ORIGINAL_NAME],
  description: "ASN.1 records in BER, PER or XER: call records, TAP3 files, signalling, certificates",
  options: asn1Options,
  binary: true,
  borrowsBytes: true,
  recognise: (name, head) =>
    /\.(ber|der|cdr)$/.test(name) || isPem(head) || looksLikeTs32297(Buffer.from(head)) || looksLikeBer(head),
  resolveOptions,
  // Tasks have no use for the notation's parser.
  schema: async (request, host) => (await import("./infer/infer.js")).inferSchema(request, host),
  split: (input, size, { state, options }, host) => splitRecords(input, size, state, options, host),
  frame: (input, { state, options }, host) => frameRecords(input, state, options, host),
  createDecoder,
  writer: {
    extensions: [".der", ".ber"],
    options: asn1WriteOptions,
    createEncoder: async (schema, options, host) =>
      (await import("./write/encoder.js")).createEncoder(schema, options as Asn1WriteOptions, host),
  },
});

/** Text may start like a constructed value, but holds no small lengths. */
function looksLikeBer(head: Uint8Array): boolean {
  const end = checkValue(head, 0);
  return (head[0] & 0x20) !== 0 && (end > 0 || end === MORE) && head.subarray(0, 64).some((byte) => byte < 0x09);
}
