// The SQL through which a job reads one of its tables.
import { isArray, isDecimal, isStruct, type DataType, type ScalarType, type Schema } from "@headrace/core";
import { identifier } from "../text/quote.js";
import { pauseColumn, SCAN_FUNCTION } from "./protocol.js";

const SCALAR_SQL: Readonly<Record<ScalarType, string>> = {
  boolean: "BOOLEAN",
  byte: "TINYINT",
  short: "SMALLINT",
  int: "INTEGER",
  long: "BIGINT",
  float: "FLOAT",
  double: "DOUBLE",
  string: "VARCHAR",
  binary: "BLOB",
  date: "DATE",
  timestamp: "TIMESTAMP WITH TIME ZONE",
};

/** The table for a query that is planned and not run. */
export function plannedScanSql(table: number, schema: Schema): string {
  return `(SELECT ${selectList(schema, [])} FROM ${SCAN_FUNCTION}(${table}))`;
}

/** DuckDB names a column after its expression. This takes `plannedScanSql` out of such a name, and leaves the alias. */
export function withoutScanSql(name: string): string {
  return name.replace(/\(SELECT \* EXCLUDE \(\w+\) FROM headrace_scan\(\d+\)\) AS /g, "");
}

/**
 * The table for a query that is run. It has the types of `schema`, with nulls in the fields that `given` lacks.
 * The rows that stand for a pause are slept on and dropped, and `OFFSET 0` keeps the query's own conditions from
 * being moved to where they could see one.
 */
export function scanSql(table: number, schema: Schema, given: Schema = schema): string {
  const widened = schema.fields.flatMap(({ name, type }, place) =>
    type === given.fields[place].type ? [] : [`CAST(${identifier(name)} AS ${typeSql(type)}) AS ${identifier(name)}`],
  );
  const pause = identifier(pauseColumn(schema));
  const isData = `CASE WHEN ${pause} IS NULL THEN true ELSE sleep_ms(${pause}) IS NOT NULL END`;
  return `(SELECT ${selectList(schema, widened)} FROM ${SCAN_FUNCTION}(${table}) WHERE ${isData} OFFSET 0)`;
}

function selectList(schema: Schema, replacements: readonly string[]): string {
  // DuckDB has no table without columns.
  if (schema.fields.length === 0) return "NULL::BOOLEAN AS _";
  const all = `* EXCLUDE (${identifier(pauseColumn(schema))})`;
  return replacements.length === 0 ? all : `${all} REPLACE (${replacements.join(", ")})`;
}

export function typeSql(type: DataType): string {
  if (isArray(type)) return `${typeSql(type.element)}[]`;
  if (isDecimal(type)) return `DECIMAL(${type.precision}, ${type.scale})`;
  if (!isStruct(type)) return SCALAR_SQL[type];
  if (type.fields.length === 0) return SCALAR_SQL.boolean;
  return `STRUCT(${type.fields.map((field) => `${identifier(field.name)} ${typeSql(field.type)}`).join(", ")})`;
}
