import type { Scan } from "../plugin/contracts.js";
import { schemaToDDL } from "../schema/describe.js";
import type { Schema } from "../schema/types.js";
import { describeCondition } from "./filter.js";
import type { Plan, Step } from "./plan.js";
import type { DividedPlan } from "./pushdown.js";

/** The source and what is pushed down to it. A query narrows the columns further, when an action plans it. */
export function describeScan({ source }: Plan, scan: Scan, isForQuery: boolean): string[] {
  return [
    `scan ${source.description}`,
    isForQuery ? "  columns: those that the query uses" : describeColumns(scan.columns, scan.schema),
    ...scan.filters.map((filter) => `  pushed filter: ${describeCondition(filter)}`),
    ...(scan.limit === undefined ? [] : [`  pushed limit: ${scan.limit}`]),
  ];
}

export function describeSteps({ steps }: Plan, { taskSteps, finalSteps }: DividedPlan): string[] {
  // The limit that starts the final steps also ends those of the tasks.
  const pruned = [...taskSteps, ...finalSteps.slice(1)];
  return steps.flatMap((step, index) => [describeStep(step), ...describePruning(step, pruned[index])]);
}

function describeColumns(wanted: Schema, whole: Schema): string {
  const ddl = schemaToDDL(wanted);
  return `  columns: ${ddl === schemaToDDL(whole) ? `all ${whole.fields.length}` : ddl || "none"}`;
}

function describePruning(step: Step, pruned: Step): string[] {
  return step.kind === "parse" && pruned.kind === "parse" ? [describeColumns(pruned.added, step.added)] : [];
}

export function describeStep(step: Step): string {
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
