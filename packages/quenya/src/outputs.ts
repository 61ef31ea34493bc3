import { quoted, type Problem } from "@headrace/core";
import type { Statement } from "./syntax.js";

/**
 * The name of each statement's output column. An alias that is repeated gets `_1`, `_2` and so on, but
 * never a name that the program gives to another column.
 */
export function outputNames(statements: readonly Statement[]): Map<Statement, string> {
  const outputs = statements.filter(({ operator }) => operator === "$");
  const written = new Set(outputs.map(({ alias }) => alias.toLowerCase()));
  const lastSuffixes = new Map<string, number>();

  function nameOf({ alias }: Statement): string {
    const key = alias.toLowerCase();
    let suffix = lastSuffixes.get(key);
    if (suffix === undefined) {
      lastSuffixes.set(key, 0);
      return alias;
    }
    do suffix++;
    while (written.has(`${key}_${suffix}`));
    lastSuffixes.set(key, suffix);
    return `${alias}_${suffix}`;
  }
  return new Map(outputs.map((statement) => [statement, nameOf(statement)]));
}

export function renamedColumn({ line, alias }: Statement, name: string): Problem {
  return {
    kind: "renamed-column",
    message: `line ${line} of the Quenya program repeats the alias ${quoted(alias)}, which makes its column ${quoted(name)}`,
    remedy: "Give it an alias of its own.",
  };
}
