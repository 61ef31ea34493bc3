// One schema for files that each have their own.
import type { Column } from "../columns/batch.js";
import { countNulls } from "../columns/bits.js";
import type { RecordBlock } from "../files/blocks.js";
import type { FileInput } from "../files/input.js";
import { isArray, isStruct, type DataType, type Field, type Schema } from "../schema/types.js";
import { widenSchema } from "../schema/widen.js";
import type { AnyIterable } from "../support/async.js";
import type { BatchBlock } from "./columnar.js";
import type { InferRequest } from "./format.js";

/** How a format reads files that hold columns. */
export interface ColumnarReader {
  schemaOf(input: FileInput): Promise<Schema>;
  /** What the format's `frame` gives: a `batchBlock` for each batch, with at least these columns. */
  blocksOf(input: FileInput, columns: Schema): AsyncIterable<RecordBlock>;
}

const NO_FIELDS: Schema = { fields: [] };

/**
 * The fields of several schemas, matched by name at any depth. Each has the widest of its types or, where no type holds
 * them all, the first.
 */
export async function mergeSchemas(schemas: AnyIterable<Schema>): Promise<Schema> {
  let merged = NO_FIELDS;
  for await (const schema of schemas) merged = widenSchema(merged, schema);
  return merged;
}

/**
 * Merges the schemas of a request's files. A writer gives a field of nothing but nulls whatever type it likes. So where
 * two types clash the files are looked into, and one that has values behind it wins.
 */
export async function mergeFileSchemas(
  { inputs }: Pick<InferRequest<unknown>, "inputs">,
  reader: ColumnarReader,
): Promise<Schema> {
  const schemas: Schema[] = [];
  const clashing = new Set<string>();
  let merged = NO_FIELDS;
  for await (const input of inputs()) {
    const schema = await reader.schemaOf(input);
    // Most files have the schema of the one before, which is then held once.
    schemas.push(isSame(schema, schemas.at(-1)) ? schemas.at(-1)! : schema);
    merged = widenSchema(merged, schema, (column) => clashing.add(column));
  }
  if (clashing.size === 0) return merged;

  let filled = NO_FIELDS;
  let index = 0;
  for await (const input of inputs()) {
    const columns = { fields: schemas[index++].fields.filter(({ name }) => clashing.has(name)) };
    const couldChange = !isSame(widenSchema(filled, columns), filled);
    if (couldChange) filled = widenSchema(filled, await filledPart(columns, reader.blocksOf(input, columns)));
  }
  const settled = new Map(
    (await mergeSchemas([filled, ...new Set(schemas)])).fields.map((field) => [field.name, field]),
  );
  return { fields: merged.fields.map(({ name }) => settled.get(name)!) };
}

/** The fields that have a value in some block. It stops reading once all have one. */
async function filledPart(columns: Schema, blocks: AsyncIterable<RecordBlock>): Promise<Schema> {
  let filled = NO_FIELDS;
  for await (const block of blocks) {
    if (block.damage !== undefined) continue;
    const { schema, columns: values } = (block as BatchBlock).batch;
    filled = widenSchema(filled, { fields: filledFields(schema, values) });
    if (isSame(widenSchema(filled, columns), filled)) break;
  }
  return filled;
}

function filledFields({ fields }: Schema, columns: readonly Column[]): Field[] {
  return fields.flatMap((field, index) => {
    const type = filledType(field.type, columns[index]);
    return type ? [{ ...field, type }] : [];
  });
}

function filledType(type: DataType, column: Column): DataType | undefined {
  if (countNulls(column) === column.length) return undefined;
  if (isStruct(type)) return { kind: "struct", fields: filledFields(type, column.children!) };
  if (!isArray(type)) return type;
  const element = filledType(type.element, column.children![0]);
  return element && { kind: "array", element };
}

function isSame(schema: Schema, other: Schema | undefined): boolean {
  return JSON.stringify(schema) === JSON.stringify(other);
}
