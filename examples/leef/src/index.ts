import { decodeRecords, defineFileSource, field, lineBlocks, recordBytes, recordCount, Type } from "@headrace/core";
import type { DataSourceProvider, FileInput, FileOptions, Host, ScalarType } from "@headrace/core";
import { parseEvent } from "./parse.js";

const options = Type.Object({
  sampleSize: Type.Integer({ default: 1000, minimum: 1, description: "How many events to find the columns in." }),
});

export interface LeefOptions extends FileOptions {
  sampleSize: number;
}

declare module "@headrace/core" {
  interface FormatOptions {
    leef: LeefOptions;
  }
}

/** Other attributes are text. */
const TYPES = new Map<string, ScalarType>([
  ["sev", "int"],
  ["srcPort", "int"],
  ["dstPort", "int"],
  ["srcBytes", "long"],
  ["dstBytes", "long"],
]);

const leef: DataSourceProvider = defineFileSource({
  name: "leef",
  description: "Log Event Extended Format, 1.0 and 2.0",
  options,
  recognise: (_name, head) => Buffer.from(head).includes("LEEF:"),

  async schema(request, host) {
    const names = new Set<string>();
    let hasMalformed = false;
    let seen = 0;
    for await (const line of lines(request.inputs(), request.options, host)) {
      try {
        for (const name of Object.keys(parseEvent(line))) names.add(name);
      } catch {
        hasMalformed = true;
      }
      if (++seen === request.options.sampleSize) break;
    }
    return { schema: { fields: [...names].map((name) => field(name, TYPES.get(name) ?? "string")) }, hasMalformed };
  },

  createDecoder: (scan) => decodeRecords(scan, (record) => parseEvent(record.toString())),
});

async function* lines(inputs: AsyncIterable<FileInput>, options: FileOptions, host: Host): AsyncGenerator<string> {
  for await (const input of inputs)
    for await (const block of lineBlocks(input, options, host))
      for (let record = 0; record < recordCount(block); record++) yield recordBytes(block, record).toString();
}

export default leef;
