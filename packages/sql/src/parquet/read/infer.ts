import { mergeFileSchemas } from "@headrace/core/plugin";
import type { FileInput, Host, Inferred, InferRequest, Schema } from "@headrace/core/plugin";
import { placed } from "./errors.js";
import { readFooter } from "./footer.js";
import { parquetBlocks } from "./framing.js";
import { schemaOf } from "./nodes.js";
import { openSource } from "./source.js";

export async function inferSchema(request: InferRequest<unknown>, host: Host): Promise<Inferred<undefined>> {
  if (request.schema) return { schema: request.schema };
  return {
    schema: await mergeFileSchemas(request, {
      schemaOf: footerSchema,
      blocksOf: (input, columns) => parquetBlocks(input, { schema: columns, columns }, host),
    }),
  };
}

async function footerSchema(input: FileInput): Promise<Schema> {
  const source = await openSource(input);
  try {
    const { root, isRare } = await readFooter(source);
    return isRare ? await (await import("../rare/duckdb.js")).schemaByDuckDb(input, source) : schemaOf(root);
  } catch (error) {
    throw placed(error, { file: input.file });
  } finally {
    await source.close?.();
  }
}
