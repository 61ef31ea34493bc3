import type { Batch } from "../columns/batch.js";
import { batchFromRows } from "../columns/build.js";
import { columnAt, project } from "../columns/project.js";
import { firstRows } from "../columns/take.js";
import type { Host } from "../plugin/contracts.js";
import type { SelectedColumn } from "../plugin/verbs.js";
import { field, type Schema } from "../schema/types.js";
import { explained } from "../support/errors.js";
import { filterBatch } from "./filter.js";
import type { BatchTransform, Step, Transform } from "./plan.js";

/** The schema of the batches that come out of some steps. Pruning may have narrowed it. */
export function schemaAfter(input: Schema, steps: readonly Step[]): Schema {
  return steps.reduce((schema, step) => {
    if (step.kind === "select") return select(batchFromRows(schema, []), step.columns).schema;
    if (step.kind === "parse") return { fields: [...schema.fields, ...step.added.fields] };
    return step.kind === "transform" ? step.schema : schema;
  }, input);
}

/** Applies a step that needs no format. */
export async function* applyStep(
  batches: AsyncIterable<Batch>,
  step: Exclude<Step, { kind: "parse" }>,
  host: Host,
): AsyncGenerator<Batch> {
  if (step.kind === "transform") return yield* transform(batches, step, host);
  if (step.kind === "limit") return yield* limit(batches, step.count);
  for await (const batch of batches)
    yield step.kind === "filter" ? filterBatch(batch, step.condition) : select(batch, step.columns);
}

async function* transform(
  batches: AsyncIterable<Batch>,
  { description, module, args, schema }: Transform,
  host: Host,
): AsyncGenerator<Batch> {
  try {
    const apply = ((await host.load(await host.resolve(module))) as BatchTransform)(args, host);
    for await (const batch of batches) for (const output of apply(batch)) yield project(output, schema);
  } catch (error) {
    throw explained(error, "PLUGIN_FAILED", `The step "${description}" failed`);
  }
}

async function* limit(batches: AsyncIterable<Batch>, count: number): AsyncGenerator<Batch> {
  if (count === 0) return;
  for await (const batch of batches) {
    yield firstRows(batch, count);
    if ((count -= batch.numRows) <= 0) return;
  }
}

function select(batch: Batch, selected: readonly SelectedColumn[]): Batch {
  const picked = selected.map(({ path }) => columnAt(batch, path));
  const fields = selected.map(({ name }, index) => field(name, picked[index].type));
  return { schema: { fields }, numRows: batch.numRows, columns: picked.map(({ column }) => column) };
}
