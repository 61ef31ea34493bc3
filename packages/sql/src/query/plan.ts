import { HeadraceError, quoted, suggest, toSchema, type SqlParams } from "@headrace/core";
import type { SqlCatalog, SqlEngine, SqlQuery, SqlTable } from "@headrace/core/sql";
import { describeJob, runJob, type Feed } from "../duckdb/client.js";
import { SCAN_FUNCTION } from "../duckdb/protocol.js";
import { parseStatements, type Query, type Statement } from "../text/statements.js";
import { pushableFilters } from "./filters.js";
import { findReferences, replaceReferences, type Reference } from "./references.js";
import { parseQuery } from "./syntax.js";

const DUCKDB_SCHEMAS = /^(main|temp|information_schema|pg_catalog)$/i;

/** Carries out the statements about views, and plans the last statement if it is a query. */
export const planSql: SqlEngine = async (text, params, catalog) => {
  const statements = parseStatements(text);
  if (statements.length === 0) throw new HeadraceError("INVALID_ARGUMENT", "The SQL text holds no statement.");
  if (statements.slice(0, -1).some(({ kind }) => kind === "query"))
    throw new HeadraceError("INVALID_ARGUMENT", "Only the last statement may be a query. Run each query by itself.");
  let result: SqlQuery | undefined;
  for (const statement of statements) result = await carryOut(statement, params, catalog);
  return result;
};

async function carryOut(statement: Statement, params: SqlParams, catalog: SqlCatalog): Promise<SqlQuery | undefined> {
  if (statement.kind === "query") return planQuery(statement, params, catalog);
  const { name } = statement;
  if (statement.kind === "drop") {
    if (!catalog.view(name) && !statement.ifExists) throw noView(name, catalog);
    catalog.setView(name, undefined);
    return undefined;
  }
  const { body, replace } = statement;
  if (catalog.view(name) && !replace)
    throw new HeadraceError("INVALID_ARGUMENT", `The view ${quoted(name)} exists. Use CREATE OR REPLACE.`);
  const [table] =
    body.kind === "source" ? await catalog.load([body]) : [catalog.table(await planQuery(body, params, catalog))];
  catalog.setView(name, table);
  return undefined;
}

async function planQuery({ text, prefix }: Query, params: SqlParams, catalog: SqlCatalog): Promise<SqlQuery> {
  const references = findReferences(await parseQuery(text)).filter(
    ({ table }) => !DUCKDB_SCHEMAS.test(table.schema_name ?? ""),
  );
  const tables = await openTables(references, catalog);
  const filters = references.map((reference, index) => pushableFilters(reference, tables[index].schema, params));
  const sql = replaceReferences(text, references, SCAN_FUNCTION);
  const job = { sql: prefix + sql, params, tables: tables.map(({ schema }) => schema) };
  const schema = prefix ? toSchema("explain_key string, explain_value string") : await describeJob(job);
  return {
    schema,
    inputs: tables.map((table, index) => ({ table, filters: filters[index] })),
    async *run(host) {
      const feeds = tables.map<Feed>((table, index) => (columns, signal) => {
        const names = columns.map((column) => table.schema.fields[column].name);
        return table.scan({ columns: names, filters: filters[index], signal }, host);
      });
      for await (const batch of runJob(job, feeds, host)) yield { ...batch, schema };
    },
  };
}

/** A path that the query names twice is loaded once. */
async function openTables(references: readonly Reference[], catalog: SqlCatalog): Promise<SqlTable[]> {
  const keys = references.map(({ table }) => JSON.stringify([table.catalog_name, table.schema_name, table.table_name]));
  const direct = new Map(
    references.flatMap(({ table: { catalog_name: outer, schema_name: inner, table_name: path } }, index) =>
      inner ? [[keys[index], { format: outer ? `${outer}.${inner}` : inner, options: { path } }] as const] : [],
    ),
  );
  const loaded = await catalog.load([...direct.values()]);
  return references.map(({ table }, index) => {
    const found = loaded[[...direct.keys()].indexOf(keys[index])] ?? catalog.view(table.table_name!);
    if (found) return found;
    throw noView(table.table_name!, catalog);
  });
}

function noView(name: string, catalog: SqlCatalog): HeadraceError {
  const views = catalog.viewNames();
  return new HeadraceError(
    "INVALID_ARGUMENT",
    `There is no view ${quoted(name)}. ${views.length > 0 ? `${suggest(name, views)} ` : ""}To read files, write format.\`path\`.`,
  );
}
