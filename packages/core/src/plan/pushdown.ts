import type { Condition, Scan } from "../plugin/contracts.js";
import type { SelectedColumn } from "../plugin/verbs.js";
import { pruneSchema, type FieldPath } from "../schema/paths.js";
import { fieldNames } from "../schema/types.js";
import { comparesColumns, conditionPaths, mapConditionPaths } from "./filter.js";
import { mustDecode, type Plan, type Step } from "./plan.js";

/** A plan, divided among those who carry it out. */
export interface DividedPlan {
  readonly scan: Scan;
  /** Run within each task. */
  readonly taskSteps: readonly Step[];
  /** Run where the tasks' rows meet: the first limit, which is over all rows, and whatever follows it. */
  readonly finalSteps: readonly Step[];
}

/** Works back from the wanted columns to the least that the source must give. */
export function dividePlan({ source, steps }: Plan, wanted: readonly FieldPath[]): DividedPlan {
  let needed = wanted;
  let filters: Condition[] = [];
  let limit: number | undefined;
  const pruned: Step[] = [];
  for (const step of steps.toReversed()) {
    if (step.kind === "select") {
      const used = new Set(needed.map(([name]) => name));
      const toInput = inputPath(step.columns);
      pruned.unshift({ kind: "select", columns: step.columns.filter(({ name }) => used.has(name)) });
      needed = needed.map(toInput);
      filters = filters.map((filter) => mapConditionPaths(filter, toInput));
      continue;
    }
    if (step.kind === "parse") {
      const added = new Set(fieldNames(step.added));
      const isOfInput = ([name]: FieldPath): boolean => !added.has(name);
      const narrowed = { ...step, added: pruneSchema(step.added, needed) };
      pruned.unshift(narrowed);
      needed = [...needed.filter(isOfInput), ...(mustDecode(narrowed) ? [step.path] : [])];
      filters = filters.filter((filter) => conditionPaths(filter).every(isOfInput));
      if (step.onMalformed === "drop") limit = undefined;
      continue;
    }
    pruned.unshift(step);
    // Neither a filter nor a limit may pass the other, and nothing passes a transform.
    if (step.kind === "transform") {
      needed = step.inputs;
      filters = [];
      limit = undefined;
    } else if (step.kind === "limit") {
      filters = [];
      limit = Math.min(step.count, limit ?? Infinity);
    } else {
      needed = [...needed, ...conditionPaths(step.condition)];
      filters = [...conjuncts(step.condition).filter((part) => !comparesColumns(part)), ...filters];
      limit = undefined;
    }
  }
  const { schema, state } = source.relation;
  const scan = { options: source.options, state, schema, columns: pruneSchema(schema, needed), filters, limit };
  // A count drops the columns that its steps needed, so that none leaves the task.
  if (wanted.length === 0 && steps.every(({ kind }) => kind !== "limit")) pruned.push({ kind: "select", columns: [] });
  const first = pruned.findIndex(({ kind }) => kind === "limit");
  if (first < 0) return { scan, taskSteps: pruned, finalSteps: [] };
  return { scan, taskSteps: pruned.slice(0, first + 1), finalSteps: pruned.slice(first) };
}

/** Turns a path in the result of a select into one in its input. */
export function inputPath(columns: readonly SelectedColumn[]): (path: FieldPath) => FieldPath {
  const paths = new Map(columns.map(({ name, path }) => [name, path]));
  return ([name, ...rest]) => [...paths.get(name)!, ...rest];
}

function conjuncts(condition: Condition): Condition[] {
  return condition.op === "and" ? condition.conditions.flatMap(conjuncts) : [condition];
}
