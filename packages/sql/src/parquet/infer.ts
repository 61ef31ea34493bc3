import { mergeSchemas, type FileInput, type Inferred, type InferRequest, type Schema } from "@headrace/core";
import { localFile } from "./local-file.js";
import { schemaOf, unreadable } from "./query.js";

export async function inferSchema({ inputs, schema }: InferRequest<unknown>): Promise<Inferred<undefined>> {
  return { schema: schema ?? (await mergeSchemas(schemasOf(inputs()))) };
}

async function* schemasOf(inputs: AsyncIterable<FileInput>): AsyncGenerator<Schema> {
  for await (const input of inputs) {
    const file = await localFile(input, "footer");
    try {
      yield await schemaOf(file);
    } catch (error) {
      throw unreadable(error, input, file);
    } finally {
      await file.release();
    }
  }
}
