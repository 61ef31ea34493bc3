import { schemaToDDL } from "../schema/describe.js";
import { allColumns } from "../schema/paths.js";
import { printable } from "../support/printable.js";
import { describeCondition } from "./filter.js";
import type { Plan, Step } from "./plan.js";
import { dividePlan } from "./pushdown.js";

/** A plan in words, from the source down. */
export function explainPlan(plan: Plan, runsOn: string): string {
  const { scan } = dividePlan(plan, allColumns(plan.schema));
  const { length } = scan.schema.fields;
  const columns =
    schemaToDDL(scan.columns) === schemaToDDL(scan.schema) ? `all ${length}` : schemaToDDL(scan.columns) || "none";
  const lines = [
    `scan ${plan.source.description}`,
    `  columns: ${columns}`,
    ...scan.filters.map((filter) => `  pushed filter: ${describeCondition(filter)}`),
    ...(scan.limit === undefined ? [] : [`  pushed limit: ${scan.limit}`]),
    ...plan.steps.map(describeStep),
    `runs on ${runsOn}`,
  ];
  return lines.map(printable).join("\n");
}

function describeStep(step: Step): string {
  switch (step.kind) {
    case "select":
      return `select ${step.columns.map(({ name }) => name).join(", ")}`;
    case "filter":
      return `filter ${describeCondition(step.condition)}`;
    case "transform":
      return step.description;
    case "limit":
      return `limit ${step.count}`;
  }
}
