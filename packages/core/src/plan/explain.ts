import { schemaToDDL } from "../schema/describe.js";
import { allColumns } from "../schema/paths.js";
import type { Schema } from "../schema/types.js";
import { printable } from "../support/printable.js";
import { describeCondition } from "./filter.js";
import type { Plan, Step } from "./plan.js";
import { dividePlan } from "./pushdown.js";

/** A plan in words, from the source down. */
export function explainPlan(plan: Plan, runsOn: string): string {
  const { scan, taskSteps, finalSteps } = dividePlan(plan, allColumns(plan.schema));
  // The limit that starts the final steps also ends those of the tasks.
  const pruned = [...taskSteps, ...finalSteps.slice(1)];
  const lines = [
    `scan ${plan.source.description}`,
    describeColumns(scan.columns, scan.schema),
    ...scan.filters.map((filter) => `  pushed filter: ${describeCondition(filter)}`),
    ...(scan.limit === undefined ? [] : [`  pushed limit: ${scan.limit}`]),
    ...plan.steps.flatMap((step, index) => [describeStep(step), ...describePruning(step, pruned[index])]),
    `runs on ${runsOn}`,
  ];
  return lines.map(printable).join("\n");
}

function describeColumns(wanted: Schema, whole: Schema): string {
  const ddl = schemaToDDL(wanted);
  return `  columns: ${ddl === schemaToDDL(whole) ? `all ${whole.fields.length}` : ddl || "none"}`;
}

function describePruning(step: Step, pruned: Step): string[] {
  return step.kind === "parse" && pruned.kind === "parse" ? [describeColumns(pruned.added, step.added)] : [];
}

function describeStep(step: Step): string {
  switch (step.kind) {
    case "select":
      return `select ${step.columns.map(({ name }) => name).join(", ")}`;
    case "filter":
      return `filter ${describeCondition(step.condition)}`;
    case "transform":
    case "parse":
      return step.description;
    case "limit":
      return `limit ${step.count}`;
  }
}
