import { readFileSync } from "node:fs";
import type { FormatWriter } from "@headrace/core";
import { jsonTemplate, TextKernels, type TextExports } from "@headrace/core/kernel";
import { jsonWriteOptions } from "./options.js";

interface Exports extends TextExports {
  omitNulls(omits: boolean): void;
}

const kernels = new TextKernels<Exports>(() => readFileSync(new URL("write.wasm", import.meta.url)));

export const jsonWriter: FormatWriter<typeof jsonWriteOptions> = {
  extensions: [".json", ".jsonl", ".ndjson"],
  options: jsonWriteOptions,
  joinable: true,
  createEncoder: (schema, { ignoreNullFields }) => ({
    borrowsBatches: true,
    encode: kernels.encoder(schema, {
      row: jsonTemplate(schema),
      configure: ({ wasm }) => wasm.omitNulls(ignoreNullFields),
    }),
  }),
};
