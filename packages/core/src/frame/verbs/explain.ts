import { describeScan, describeSteps } from "../../plan/explain.js";
import { dividePlan } from "../../plan/pushdown.js";
import { livePluginsOf } from "../../run/action.js";
import { allColumns, type FieldPath } from "../../schema/paths.js";
import { printable } from "../../support/printable.js";
import { derivationOf, queryOf, type Query, type Relay, type Rows } from "./rows.js";

/** Which columns are wanted, unless a query will say so when it is planned. */
type Wanted = readonly FieldPath[] | "by a query";

/** A plan in words, from its sources down. Each stretch of it ends with where it runs. */
export function explain(rows: Rows): string {
  return linesOf(rows, allColumns(rows.plan.schema)).map(printable).join("\n");
}

function linesOf(rows: Rows, wanted: Wanted): string[] {
  const { plan } = rows;
  const isForQuery = wanted === "by a query";
  const divided = dividePlan(plan, isForQuery ? allColumns(plan.schema) : wanted);
  const steps = describeSteps(plan, divided);
  const derivation = derivationOf(plan);
  if (!derivation) return [...describeScan(plan, divided.scan, isForQuery), ...steps, `runs on ${runnerOf(rows)}`];

  const inputs =
    "verb" in derivation
      ? derivation.inputs.map((input) => linesOf(input, "by a query"))
      : derivation.demands(divided.scan).map((demand) => linesOf(demand.rows, demand.wanted));
  const lines = [...(inputs.length === 1 ? inputs[0] : inputs.flatMap(asInput)), derivation.description];
  return isForQuery && queryOf(plan) ? lines : [...lines, ...ending(derivation, steps)];
}

function asInput(lines: readonly string[], index: number): string[] {
  return [`input ${index + 1}`, ...lines.map((line) => `  ${line}`)];
}

function ending(derivation: Query | Relay, steps: readonly string[]): string[] {
  const here = [...steps, "runs on the calling thread"];
  if (!("verb" in derivation)) return here;
  return ["runs as one query in DuckDB, which may push down more filters", ...(steps.length > 0 ? here : [])];
}

function runnerOf({ engine, plan }: Rows): string {
  const live = livePluginsOf(engine, plan);
  if (live.length > 0) return `the calling thread, because of live objects, which cannot leave it: ${live.join(", ")}`;
  return engine.runner?.description || "the calling thread";
}
