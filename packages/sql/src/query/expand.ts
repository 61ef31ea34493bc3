// Turns a query's text into a template, with a source or a view's own template in the place of each table.
import { HeadraceError, quoted, suggest, type Schema, type SqlParams } from "@headrace/core";
import type { SqlCatalog, SqlTable } from "@headrace/core/sql";
import { findAmbiguities, sqlSchema, type Ambiguity, type Mentions } from "../duckdb/names.js";
import { identifier } from "../text/quote.js";
import { tokenize, type Token } from "../text/tokens.js";
import { findParameters } from "./parameters.js";
import { callsOnCatalog, findMentions, findTables, isBuiltIn } from "./references.js";
import { parseQuery, type SyntaxNode } from "./syntax.js";
import { makeTemplate, nestedCopy, tokenIndexes, type Piece, type Statements } from "./template.js";

/** Views that each name the one before them twice double in size at every step. */
const MAX_VIEW_USES = 1000;

/** A table's fields, before and after they were given names for SQL. */
export interface Renaming {
  readonly original: Schema;
  readonly renamed: Schema;
}

/** A query with all its views written out. */
export interface Expansion {
  /** Statements that put our views in DuckDB's catalog, if the query looks there, and then the query. */
  readonly statements: Statements;
  readonly mentions: Mentions;
  readonly renamings: ReadonlySet<Renaming>;
  /** Those within DataFrame methods, which no query around them can add to. */
  readonly settled: readonly Ambiguity[];
  /** How many times a view of a query was written out. */
  readonly viewUses: number;
}

/** A query that can stand within another. */
export interface View extends Expansion {
  /** With the names that DuckDB gives. */
  readonly schema: Schema;
}

/** Whether some text is a user's query, or stands for a DataFrame method. */
type Origin = "query" | "method";

/** The view that a table is, if it is one. */
export type ViewOf = (table: SqlTable) => Promise<View | undefined>;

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
  const { viewUses } = inliner;
  if (viewUses > MAX_VIEW_USES)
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
  const { mentions, renamings, settled } = inliner;
  const query = makeTemplate(tokens, replacements, await findParameters(tokens, root), params);
  return { statements: [...setup, query], mentions, renamings, settled, viewUses };
}

export function ambiguitiesIn({ renamings, mentions, settled }: Expansion): Ambiguity[] {
  const found = [...renamings].flatMap(({ original, renamed }) =>
    findAmbiguities({ kind: "struct", ...original }, { kind: "struct", ...renamed }, mentions),
  );
  return [...new Map([...settled, ...found].map((ambiguity) => [JSON.stringify(ambiguity), ambiguity])).values()];
}

/** Gives the pieces for tables, and gathers what their views mention. */
class Inliner {
  readonly mentions: Set<string>;
  readonly renamings = new Set<Renaming>();
  readonly settled: Ambiguity[] = [];
  viewUses = 0;
  readonly #own: Mentions;
  readonly #viewOf: ViewOf;
  readonly #origin: Origin;

  constructor(own: Mentions, viewOf: ViewOf, origin: Origin) {
    this.mentions = new Set(own);
    this.#own = own;
    this.#viewOf = viewOf;
    this.#origin = origin;
  }

  async piecesOf(table: SqlTable): Promise<Piece[]> {
    const view = await this.#viewOf(table);
    if (!view) return [{ kind: "table", table, schema: this.#rename(table.schema, this.#origin) }];
    for (const mention of view.mentions) this.mentions.add(mention);
    for (const renaming of view.renamings) this.renamings.add(renaming);
    this.settled.push(...view.settled);
    this.viewUses += 1 + view.viewUses;
    const { fields } = table.query ? sqlSchema(view.schema, this.#own) : this.#rename(view.schema, "method");
    const columns = fields.map(({ name }) => identifier(name)).join(", ") || "_";
    return ["(FROM (", ...nestedCopy(view.statements.at(-1)!), `\n) AS _(${columns}))`];
  }

  /** A nested field has one name in all of a chain of methods, so no text has a say in that. */
  #rename(original: Schema, origin: Origin): Schema {
    const asMentioned = sqlSchema(original, this.#own);
    const { fields } = origin === "method" ? sqlSchema(original) : asMentioned;
    const renamed = { fields: fields.map((field, place) => ({ ...field, name: asMentioned.fields[place].name })) };
    this.renamings.add({ original, renamed });
    return renamed;
  }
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
