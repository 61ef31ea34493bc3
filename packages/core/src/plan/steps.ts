import type { Batch } from "../columns/batch.js";
import { batchFromRows } from "../columns/build.js";
import { columnAt } from "../columns/project.js";
import { firstRows } from "../columns/take.js";
import { field, type Schema } from "../schema/types.js";
import { filterBatch } from "./filter.js";
import type { SelectedColumn, Step } from "./plan.js";

export function applySteps(batches: AsyncIterable<Batch>, steps: readonly Step[]): AsyncIterable<Batch> {
  return steps.reduce(applyStep, batches);
}

/** The schema of the batches that come out of some steps. Pruning may have narrowed it. */
export function schemaAfter(input: Schema, steps: readonly Step[]): Schema {
  return steps.reduce(
    (schema, step) => (step.kind === "select" ? select(batchFromRows(schema, []), step.columns).schema : schema),
    input,
  );
}

async function* applyStep(batches: AsyncIterable<Batch>, step: Step): AsyncGenerator<Batch> {
  if (step.kind === "limit") return yield* limit(batches, step.count);
  for await (const batch of batches)
    yield step.kind === "filter" ? filterBatch(batch, step.condition) : select(batch, step.columns);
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
