import { mergeFileSchemas, type FileInput, type Inferred, type InferRequest, type Schema } from "@headrace/core/plugin";
import { arrowBlocks } from "./framing.js";
import { fromArrowFields } from "./from-arrow.js";
import { messagesOf } from "./messages.js";
import { readTable } from "./tables.js";
import { UnitCheck } from "./units.js";

export async function inferSchema(request: InferRequest<unknown>): Promise<Inferred<undefined>> {
  if (request.schema) return { schema: request.schema };
  const units = new UnitCheck();
  const schema = await mergeFileSchemas(request, {
    schemaOf: (input) => schemaOf(input, units),
    blocksOf: arrowBlocks,
  });
  return { schema, problems: [...units.problems.values()] };
}

async function schemaOf(input: FileInput, units: UnitCheck): Promise<Schema> {
  for await (const message of messagesOf(input)) {
    if (!("bytes" in message)) continue;
    return readTable([message.bytes], input.file, ({ schema }) => {
      const fields = fromArrowFields(schema.fields);
      units.add(schema.fields, input.file);
      return { fields };
    });
  }
  return { fields: [] };
}
