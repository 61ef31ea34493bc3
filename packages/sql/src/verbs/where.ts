import { HeadraceError } from "@headrace/core";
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
