import { HeadraceError, valueReader } from "@headrace/core";
import { runJob } from "../duckdb/client.js";
import { syntaxError } from "../text/tokens.js";

/** A node of DuckDB's syntax tree, with the members that we read. Which are present depends on `type`. */
export interface SyntaxNode {
  readonly type?: string;
  /** In bytes. */
  readonly query_location?: number;
  readonly alias?: string;
  readonly sample?: unknown;

  readonly cte_map?: { readonly map?: readonly { readonly key: string; readonly value: SyntaxNode }[] };
  readonly cte_name?: string;
  readonly from_table?: SyntaxNode;
  readonly where_clause?: SyntaxNode;

  readonly catalog_name?: string;
  readonly schema_name?: string;
  readonly table_name?: string;
  readonly column_name_alias?: readonly string[];
  readonly ref_type?: string;
  readonly join_type?: string;
  readonly using_columns?: readonly string[];

  readonly left?: SyntaxNode;
  readonly right?: SyntaxNode;
  readonly child?: SyntaxNode;
  readonly children?: readonly SyntaxNode[];
  readonly input?: SyntaxNode;
  readonly lower?: SyntaxNode;
  readonly upper?: SyntaxNode;
  readonly column_names?: readonly string[];
  readonly identifier?: string;
  readonly cast_type?: { readonly id: string };
  readonly value?: { readonly type: { readonly id: string }; readonly value?: unknown };
}

interface Parsed {
  readonly statements?: readonly SyntaxNode[];
  readonly error_type?: string;
  readonly error_message?: string;
  readonly position?: string;
}

export async function parseQuery(text: string): Promise<SyntaxNode> {
  const sql = "SELECT json_serialize_sql($1::VARCHAR, skip_null := true, skip_empty := true)::VARCHAR";
  let json = "";
  for await (const { numRows, columns } of runJob({ sql, params: [text] }))
    if (numRows > 0) json = valueReader("string", columns[0])(0) as string;
  // DuckDB writes constants such as 1e999 in a way that JSON does not allow.
  const parsed: Parsed = JSON.parse(json.replace(/"(?:[^"\\]+(?![^"\\])|\\.)*"|-?Infinity|NaN/g, asJson));
  if (parsed.statements) return parsed.statements[0];
  if (parsed.error_type === "parser")
    throw syntaxError(parsed.error_message!.replace(/\.$/, ""), text, Number(parsed.position ?? 0));
  throw new HeadraceError(
    "INVALID_ARGUMENT",
    "Only queries, CREATE VIEW and DROP VIEW are supported, and PIVOT needs its IN list. To store a result, write its DataFrame.",
  );
}

function asJson(token: string): string {
  return token.startsWith('"') ? token : "null";
}
