// A query's text with holes for its tables and parameters. Templates nest, which is how a view of a query stays in
// DuckDB, and they are filled in one way to plan and in another to run.
import type { Schema, SqlParams, SqlValue } from "@headrace/core";
import type { SqlTable } from "@headrace/core/sql";
import { parameterValue } from "../duckdb/protocol.js";
import { identifier } from "../text/quote.js";
import type { Token } from "../text/tokens.js";
import type { Parameter } from "./parameters.js";
import type { SyntaxNode } from "./syntax.js";

/** One scan of a source. Each mention of a table has its own, so that each gets its own filters. */
export interface TableHole {
  readonly kind: "table";
  readonly table: SqlTable;
  /** The table's schema, with the names that this query knows its fields by. */
  readonly schema: Schema;
}

export interface ValueHole {
  readonly kind: "value";
  readonly value: SqlValue | undefined;
  /** The same for every use of one parameter, so that GROUP BY sees equal expressions, and unlike any other's. */
  readonly variable: string;
  /** How the query names it. A view's value has no name in the queries that use the view. */
  readonly parameter?: string;
}

export type Piece = string | TableHole | ValueHole;

/** The last is a query. */
export type Statements = readonly (readonly Piece[])[];

/** What stands in the place of a table's name. */
export interface Replacement {
  readonly node: SyntaxNode;
  /** A query in parentheses. */
  readonly pieces: readonly Piece[];
  /** Used unless the query gives an alias. */
  readonly name: string;
}

/** After these a table's name may stand, but not a query in parentheses with an alias. */
const VERBS: Readonly<Record<string, string>> = {
  TABLE: "FROM",
  SHOW: "DESCRIBE FROM",
  DESC: "DESCRIBE FROM",
  DESCRIBE: "DESCRIBE FROM",
  SUMMARIZE: "SUMMARIZE FROM",
};

let templateCount = 0;

export function makeTemplate(
  tokens: readonly Token[],
  tables: readonly Replacement[],
  parameters: readonly Parameter[],
  params: SqlParams,
): Piece[] {
  // The pieces that each token becomes.
  const slots = tokens.map<Piece[]>(({ text }) => [text]);
  const prefix = `headrace_${templateCount++}_`;
  for (const { first, tokenCount, name } of parameters) {
    slots.fill([], first, first + tokenCount);
    if (name === undefined) slots[first] = ["NULL "];
    else
      slots[first] = [{ kind: "value", value: parameterValue(params, name), variable: prefix + name, parameter: name }];
  }
  const indexAt = tokenIndexes(tokens);
  for (const { node, pieces, name } of tables) {
    const first = indexAt.get(node.query_location!)!;
    // A name of n parts is 2n - 1 tokens, with any blanks between them.
    let left = 2 * [node.catalog_name, node.schema_name, node.table_name].filter(Boolean).length - 1;
    for (let at = first; left > 0; at++) {
      if (tokens[at].kind !== "blank") left--;
      slots[at] = [];
    }
    slots[first] = [" ", ...pieces, node.alias ? " " : ` AS ${identifier(name)} `];
    let before = first - 1;
    while (tokens[before]?.kind === "blank") before--;
    const verb = tokens[before]?.text.toUpperCase();
    if (Object.hasOwn(VERBS, verb)) slots[before] = [VERBS[verb]];
  }
  return joined(slots.flat());
}

/** A value that no query names. */
export function valueHole(value: SqlValue): ValueHole {
  return { kind: "value", value, variable: `headrace_${templateCount++}` };
}

/** Makes one piece of each run of text. */
function joined(pieces: readonly Piece[]): Piece[] {
  const result: Piece[] = [];
  for (const piece of pieces) {
    const last = result.at(-1);
    if (typeof piece === "string" && typeof last === "string") result[result.length - 1] = last + piece;
    else result.push(piece);
  }
  return result;
}

/** The index of the token that starts at each byte. */
export function tokenIndexes(tokens: readonly Token[]): Map<number, number> {
  const indexes = new Map<number, number>();
  let offset = 0;
  for (const [index, { text }] of tokens.entries()) {
    indexes.set(offset, index);
    offset += Buffer.byteLength(text);
  }
  return indexes;
}

/** The same query for use within another, which has parameters and scans of its own. */
export function nestedCopy(pieces: readonly Piece[]): Piece[] {
  return withoutParameters(pieces).map((piece) => (isTable(piece) ? { ...piece } : piece));
}

export function withoutParameters(pieces: readonly Piece[]): Piece[] {
  return pieces.map((piece) =>
    typeof piece === "string" || isTable(piece) ? piece : { ...piece, parameter: undefined },
  );
}

/** The same statements with one hole for all the mentions of a table. */
export function withSharedTables(statements: Statements): Statements {
  const shared = new Map(tablesOf(statements).map((hole) => [hole.table, hole]));
  return statements.map((pieces) => pieces.map((piece) => (isTable(piece) ? shared.get(piece.table)! : piece)));
}

/** A table's place here is its number in a job. */
export function tablesOf(statements: Statements): TableHole[] {
  return [...new Set(statements.flat().filter(isTable))];
}

function isTable(piece: Piece): piece is TableHole {
  return typeof piece !== "string" && piece.kind === "table";
}
