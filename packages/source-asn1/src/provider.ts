import { defineFileSource, type DataSourceProvider } from "@headrace/core";
import { checkValue, MORE } from "./ber.js";
import { createDecoder } from "./decode/rows.js";
import { berBlocks, berSplits } from "./framing/blocks.js";
import { isPem, looksLikeTs32297 } from "./framing/detect.js";
import { asn1Options, ORIGINAL_NAME, resolveOptions } from "./options.js";
import type { Asn1State } from "./state.js";

/** BER and DER records, with their schema parsed at run time. */
export const asn1: DataSourceProvider = defineFileSource<typeof asn1Options, Asn1State>({
  name: "asn1",
  aliases: [ORIGINAL_NAME],
  description: "ASN.1 records in BER or DER: call records, TAP3 files, certificates",
  options: asn1Options,
  binary: true,
  borrowsBytes: true,
  recognise: (name, head) =>
    /\.(ber|der|cdr)$/.test(name) || isPem(head) || looksLikeTs32297(Buffer.from(head)) || looksLikeBer(head),
  resolveOptions,
  // Tasks have no use for the notation's parser.
  schema: async (request, host) => (await import("./infer/infer.js")).inferSchema(request, host),
  split: (input, size, { state, options }, host) => berSplits(input, size, state.plan, options, host),
  frame: (input, { state, options }, host) => berBlocks(input, state.plan, options, host),
  createDecoder,
});

/** Text may start like a constructed value, but holds no small lengths. */
function looksLikeBer(head: Uint8Array): boolean {
  const end = checkValue(head, 0);
  return (head[0] & 0x20) !== 0 && (end > 0 || end === MORE) && head.subarray(0, 64).some((byte) => byte < 0x09);
}
