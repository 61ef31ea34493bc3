import { mergeFileSchemas } from "@headrace/core/plugin";
import type { FileInput, Host, Inferred, InferRequest, Schema } from "@headrace/core";
import { parquetBlocks } from "./framing.js";
import { localFile } from "./local-file.js";
import { schemaOf, unreadable } from "./query.js";

export async function inferSchema(request: InferRequest<unknown>, host: Host): Promise<Inferred<undefined>> {
  if (request.schema) return { schema: request.schema };
  return {
    schema: await mergeFileSchemas(request, {
      schemaOf: footerSchema,
      blocksOf: (input, columns) => parquetBlocks(input, columns, host),
    }),
  };
}

async function footerSchema(input: FileInput): Promise<Schema> {
  const file = await localFile(input, "footer");
  try {
    return await schemaOf(file);
  } catch (error) {
    throw unreadable(error, input, file);
  } finally {
    await file.release();
  }
}
