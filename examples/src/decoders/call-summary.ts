// A custom decoder for whole ASN.1 records:  -o customDecoder=./examples/src/decoders/call-summary.ts
import { asn1Tree, type CustomDecoder } from "headrace";

export default {
  schema: "kind string, members int",
  decode(record) {
    const { idBlock, valueBlock } = asn1Tree(record);
    return {
      kind: idBlock.tagNumber === 1 ? "call" : "message",
      members: (valueBlock as { value: unknown[] }).value.length,
    };
  },
} satisfies CustomDecoder;
