import type { Batch } from "../columns/batch.js";
import { mustDecode, type Parse, type Step } from "../plan/plan.js";
import { applyStep } from "../plan/steps.js";
import type { PluginHost } from "../plugin/host.js";

export function applySteps(
  batches: AsyncIterable<Batch>,
  steps: readonly Step[],
  host: PluginHost,
): AsyncIterable<Batch> {
  return steps.reduce(
    (input, step) => (step.kind === "parse" ? parse(input, step, host) : applyStep(input, step, host)),
    batches,
  );
}

async function* parse(batches: AsyncIterable<Batch>, step: Parse, host: PluginHost): AsyncGenerator<Batch> {
  if (!mustDecode(step)) return yield* batches;
  const { parseBatches } = await import("../parse/step.js");
  yield* parseBatches(batches, step, await host.registeredProvider(step.provider, step.keptNames), host);
}
