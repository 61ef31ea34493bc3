// Decoders for single ASN.1 fields, by type name or by path:  -o fieldDecoders=./examples/src/decoders/cell-fields.ts
import type { FieldDecoders } from "headrace";

export default {
  CellId: {
    type: "struct<area: int, id: int>",
    decode: (bytes) => ({ area: bytes[0] * 256 + bytes[1], id: bytes[2] * 256 + bytes[3] }),
  },
  "message.called": "bytes",
} satisfies FieldDecoders;
