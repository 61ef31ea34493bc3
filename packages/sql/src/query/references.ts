import { identifier } from "../text/quote.js";
import { textOf, tokenize } from "../text/tokens.js";
import type { SyntaxNode } from "./syntax.js";

/** One mention of a table in a query. A self-join has two. */
export interface Reference {
  readonly table: SyntaxNode;
  /** The WHERE clause that its rows must pass, where dropping those that fail it early changes no result. */
  readonly where?: SyntaxNode;
  /** Present if the table is joined: the columns that the joins merge. */
  readonly merged?: readonly string[];
}

/** Finds the tables that a query names, less its own common table expressions. */
export function findReferences(root: SyntaxNode): Reference[] {
  const found = new Map<number, Reference>();
  const filtered = new Map<SyntaxNode, Reference>();

  function visit(value: unknown, outer: readonly string[]): void {
    if (typeof value !== "object" || value === null) return;
    const { cte_map: ctes, ...node } = value as SyntaxNode;
    let local = node.cte_name === undefined ? outer : [...outer, node.cte_name.toLowerCase()];
    for (const { key, value: definition } of ctes?.map ?? []) {
      visit(definition, local);
      local = [...local, key.toLowerCase()];
    }
    if (node.from_table && node.where_clause && !node.sample) {
      for (const reference of filterable(node.from_table))
        filtered.set(reference.table, { ...reference, where: node.where_clause });
    }
    if (node.type === "BASE_TABLE" && (node.schema_name || !local.includes(node.table_name!.toLowerCase()))) {
      const table = value as SyntaxNode;
      found.set(node.query_location!, filtered.get(table) ?? { table });
    }
    for (const child of Object.values(node)) visit(child, local);
  }

  visit(root, []);
  return [...found.values()];
}

function filterable(from: SyntaxNode, merged?: readonly string[]): Reference[] {
  if (from.sample || from.column_name_alias) return [];
  if (from.type === "BASE_TABLE") return [{ table: from, merged }];
  const plain = /^(REGULAR|CROSS) (INNER|LEFT|RIGHT|FULL|OUTER)$/.test(`${from.ref_type} ${from.join_type}`);
  if (from.type !== "JOIN" || !plain) return [];
  const all = [...(merged ?? []), ...(from.using_columns ?? []).map((name) => name.toLowerCase())];
  return [...filterable(from.left!, all), ...filterable(from.right!, all)];
}

/** Puts a call of the scan function, with the reference's index, in the place of each. */
export function replaceReferences(text: string, references: readonly Reference[], scan: string): string {
  const tokens = tokenize(text);
  const byOffset = new Map<number, number>();
  tokens.reduce((offset, token, index) => (byOffset.set(offset, index), offset + Buffer.byteLength(token.text)), 0);
  for (const [index, { table }] of references.entries()) {
    const first = byOffset.get(table.query_location!)!;
    // A name of n parts is 2n - 1 tokens, with any blanks between them.
    let left = 2 * [table.catalog_name, table.schema_name, table.table_name].filter(Boolean).length - 1;
    for (let at = first; left > 0; at++) {
      if (tokens[at].kind !== "blank") left--;
      tokens[at] = { ...tokens[at], text: "" };
    }
    const alias = table.alias ? "" : ` AS ${identifier(table.table_name!)}`;
    tokens[first] = { ...tokens[first], text: ` ${scan}(${index})${alias} ` };
  }
  return textOf(tokens);
}
