import {
  columnFromValues,
  defineFileSource,
  recordBytes,
  recordCount,
  toSchema,
  Type,
  type DataSourceProvider,
} from "@headrace/core";
import { NO_SCHEMA } from "./framing/plan.js";
import { frameRecords, splitRecords } from "./framing/records.js";
import { framingOptions, resolveFraming } from "./options.js";

const schema = toSchema("offset long, record binary");

/** Each record's offset and whole encoding, with no schema. */
export const asn1Records: DataSourceProvider = defineFileSource({
  name: "asn1-records",
  description: "The offset and bytes of each BER record",
  options: Type.Object(framingOptions),
  binary: true,
  borrowsBytes: true,
  resolveOptions: ({ options }) => resolveFraming(options),
  schema,
  split: (input, size, { options }, host) => splitRecords(input, size, { plan: NO_SCHEMA }, options, host),
  frame: (input, { options }, host) => frameRecords(input, { plan: NO_SCHEMA }, options, host),
  createDecoder: () => ({
    *decode(block) {
      const records = Array.from({ length: recordCount(block) }, (_, record) => record);
      const offsets = columnFromValues(
        "offset",
        "long",
        records.map((record) => block.offsetOf(record)),
      );
      yield {
        schema,
        numRows: records.length,
        columns: [
          offsets,
          columnFromValues(
            "record",
            "binary",
            records.map((record) => recordBytes(block, record)),
          ),
        ],
      };
    },
  }),
});
