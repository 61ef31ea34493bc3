import { HeadraceError } from "@headrace/core";
import type { Piece } from "../query/template.js";
import { tokenize } from "../text/tokens.js";

/** The query for a filter's text, on the table `self`. The text may end in a comment. */
export function whereText(condition: string): string {
  let depth = 0;
  for (const { text } of tokenize(condition)) {
    depth += Number(text === "(") - Number(text === ")");
    if (depth < 0 || text === ";")
      throw new HeadraceError("SYNTAX_ERROR", `A filter's text is one condition, and this has a stray "${text}".`);
  }
  return `FROM self WHERE (${condition}\n)`;
}

/** Within a chain a parameter becomes a variable, and DuckDB takes one that is not set for null. */
export function requireValues(pieces: readonly Piece[]): void {
  for (const piece of pieces) {
    if (typeof piece === "string" || piece.kind !== "value" || piece.value !== undefined) continue;
    throw new HeadraceError("QUERY_FAILED", `The parameter $${piece.parameter} of a filter has no value.`);
  }
}
