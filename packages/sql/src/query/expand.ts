// Turns a query's text into a template, with a source or a view's own template in the place of each table.
import { HeadraceError, quoted, suggest, type SqlParams } from "@headrace/core";
import type { SqlCatalog, SqlTable } from "@headrace/core/sql";
import { identifier } from "../text/quote.js";
import { tokenize, type Token } from "../text/tokens.js";
import { Inliner, type Expansion, type Origin, type ViewOf } from "./inliner.js";
import { findParameters } from "./parameters.js";
import { callsOnCatalog, findMentions, findTables, isBuiltIn } from "./references.js";
import { parseQuery, type SyntaxNode } from "./syntax.js";
import { makeTemplate, tokenIndexes } from "./template.js";

/** Views that each name the one before them twice double in size at every step. */
const MAX_VIEW_USES = 1000;

export async function expand(
  text: string,
  params: SqlParams,
  catalog: SqlCatalog,
  viewOf: ViewOf,
  origin: Origin,
): Promise<Expansion> {
  const root = await parseQuery(text);
  const tokens = tokenize(text);
  const named = findTables(root);
  const ours = named.filter((node) => viewNamed(node, catalog) || !isBuiltIn(node));
  const tables = await openTables(ours, tokens, catalog);
  const inliner = new Inliner(findMentions(root), viewOf, origin);
  const inlined = await Promise.all(tables.map((table) => inliner.piecesOf(table)));
  const replacements = ours.map((node, index) => ({
    node,
    pieces: inlined[index],
    name: node.schema_name || viewNamed(node, catalog) ? node.table_name! : stemOf(node.table_name!),
  }));
  if (inliner.viewUses > MAX_VIEW_USES)
    throw new HeadraceError(
      "LIMIT_EXCEEDED",
      `The query uses views of queries over ${MAX_VIEW_USES} times, counting those within views, and each DataFrame method as one. Save one to a file, and read that.`,
    );
  const listed = ours.length < named.length || callsOnCatalog(root) ? catalog.viewNames() : [];
  const setup = await Promise.all(
    listed.map(async (name) => [
      `CREATE TEMPORARY VIEW ${identifier(name)} AS FROM `,
      ...(await inliner.piecesOf(catalog.view(name)!)),
    ]),
  );
  const query = makeTemplate(tokens, replacements, await findParameters(tokens, root), params);
  return inliner.expansion([...setup, query]);
}

function viewNamed({ schema_name: schema, table_name: name }: SyntaxNode, catalog: SqlCatalog): SqlTable | undefined {
  return schema === undefined ? catalog.view(name!) : undefined;
}

/** What the query names twice is one table, and is loaded once. */
async function openTables(
  nodes: readonly SyntaxNode[],
  tokens: readonly Token[],
  catalog: SqlCatalog,
): Promise<SqlTable[]> {
  const indexAt = tokenIndexes(tokens);
  const keyOf = (node: SyntaxNode): string =>
    viewNamed(node, catalog)
      ? node.table_name!.toLowerCase()
      : JSON.stringify([node.catalog_name, node.schema_name, node.table_name]);
  // Looked up before anything is awaited, since the program may replace a view meanwhile.
  const keys = nodes.map(keyOf);
  const tables = new Map(nodes.map((node, index) => [keys[index], viewNamed(node, catalog)]));
  const sources = new Map<string, { format: string; options: { path: string } }>();
  for (const [index, node] of nodes.entries()) {
    if (tables.get(keys[index]) || sources.has(keys[index])) continue;
    const format = await formatOf(node, tokens[indexAt.get(node.query_location!)!], catalog);
    sources.set(keys[index], { format, options: { path: node.table_name! } });
  }
  const loaded = await catalog.load([...sources.values()]);
  for (const [index, key] of [...sources.keys()].entries()) tables.set(key, loaded[index]);
  return keys.map((key) => tables.get(key)!);
}

async function formatOf(node: SyntaxNode, token: Token, catalog: SqlCatalog): Promise<string> {
  const name = node.table_name!;
  if (node.schema_name) return [node.catalog_name, node.schema_name].filter(Boolean).join(".");
  const isPath = token.kind === "string" || /[./\\]/.test(name);
  if (isPath && catalog.guessFormat) return catalog.guessFormat(name);
  throw noView(name, catalog);
}

/** As in DuckDB, the table `'logs/fw.cef.gz'` is called `fw`. */
function stemOf(path: string): string {
  return /([^./\\]+)[^/\\]*$/.exec(path)?.[1] ?? path;
}

export function noView(name: string, catalog: SqlCatalog): HeadraceError {
  const views = catalog.viewNames();
  const hint = views.length > 0 ? `${suggest(name, views)} ` : "";
  return new HeadraceError(
    "INVALID_ARGUMENT",
    `There is no view ${quoted(name)}. ${hint}To read files, write 'path' or format.\`path\`.`,
  );
}
