import { mergeSchemas, type FileInput, type Inferred, type InferRequest, type Schema } from "@headrace/core";
import { fromArrowFields } from "./from-arrow.js";
import { messagesOf } from "./messages.js";
import { readTable } from "./tables.js";

export async function inferSchema({ inputs, schema }: InferRequest<unknown>): Promise<Inferred<undefined>> {
  return { schema: schema ?? (await mergeSchemas(schemasOf(inputs()))) };
}

async function* schemasOf(inputs: AsyncIterable<FileInput>): AsyncGenerator<Schema> {
  for await (const input of inputs) {
    for await (const { bytes } of messagesOf(input)) {
      yield readTable([bytes], input.file, ({ schema }) => ({ fields: fromArrowFields(schema.fields) }));
      break;
    }
  }
}
