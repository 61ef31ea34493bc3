import { HeadraceError, zoneOption, type DataFrame, type Row } from "@headrace/core";
import { bind } from "./bind.js";
import type { StepArguments } from "./step.js";
import type { Dsl } from "./syntax.js";

const MAX_EXPLODES = 10_000;

export interface ExecuteOptions {
  /** Makes errors of a missing path, an impossible cast, and a value that a cast nulls or wraps. */
  readonly strict?: boolean;
  /** For casts between times and text. UTC by default. */
  readonly timeZone?: string;
}

/** Adds the program to a DataFrame's plan. Nothing is read until an action. */
export function execute<R extends object = Row>(
  dsl: Dsl,
  df: DataFrame<object>,
  { strict = false, timeZone = "UTC" }: ExecuteOptions = {},
): DataFrame<R> {
  if (!Array.isArray((dsl as Dsl | undefined)?.statements))
    throw new HeadraceError("INVALID_ARGUMENT", "execute takes what compile returns, then a DataFrame.");
  zoneOption(timeZone);
  const { statements, inputs, problems } = bind(dsl, df.schema);
  if (statements.filter(({ explodes }) => explodes).length > MAX_EXPLODES)
    throw new HeadraceError(
      "LIMIT_EXCEEDED",
      `A Quenya program may explode up to ${MAX_EXPLODES} arrays. Remove the @ statements that you do not need.`,
    );
  if (strict && problems.length > 0) {
    const [{ kind, message, remedy }] = problems;
    throw new HeadraceError(
      kind === "missing-path" ? "UNKNOWN_COLUMN" : "INVALID_SCHEMA",
      `In strict mode, ${message}. ${remedy}`,
    );
  }
  return df.transform({
    description: `quenya, ${statements.length} statements`,
    module: new URL("step.js", import.meta.url).href,
    args: { statements, strict, timeZone } satisfies StepArguments,
    inputs,
    schema: { fields: statements.flatMap(({ output }) => output ?? []) },
    problems,
  });
}
