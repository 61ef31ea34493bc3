import { mergeFileSchemas, type FileInput, type Inferred, type InferRequest, type Schema } from "@headrace/core";
import { arrowBlocks } from "./framing.js";
import { fromArrowFields } from "./from-arrow.js";
import { messagesOf } from "./messages.js";
import { readTable } from "./tables.js";

export async function inferSchema(request: InferRequest<unknown>): Promise<Inferred<undefined>> {
  return { schema: request.schema ?? (await mergeFileSchemas(request, { schemaOf, blocksOf: arrowBlocks })) };
}

async function schemaOf(input: FileInput): Promise<Schema> {
  for await (const message of messagesOf(input)) {
    if ("bytes" in message)
      return readTable([message.bytes], input.file, ({ schema }) => ({ fields: fromArrowFields(schema.fields) }));
  }
  return { fields: [] };
}
