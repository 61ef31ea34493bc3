// Makes a small query of each DataFrame method. They nest as views do, so a whole chain is one query.
import type { Schema, SqlValue } from "@headrace/core";
import type { GroupVerb, JoinVerb, Verb } from "@headrace/core/sql";
import { typeSql } from "../duckdb/scan-sql.js";
import { aliased, Columns } from "./columns.js";
import { ConditionWriter } from "./conditions.js";

export interface Lowered {
  /**
   * It has the columns of the method's result, in their order, under any names. `@0` stands for the first input, and
   * `$0` for the first parameter. It holds no name or text of the user's.
   */
  readonly text: string;
  readonly params?: readonly SqlValue[];
}

export function lower(verb: Exclude<Verb, { kind: "where" }>, inputs: readonly Schema[], result: Schema): Lowered {
  const columns = new Columns(inputs[0]);
  const from = `FROM ${aliased(0, inputs[0])}`;
  switch (verb.kind) {
    case "select":
      return { text: `${select(verb.columns.map(({ path }) => columns.at(path).sql))} ${from}` };
    case "filter": {
      const writer = new ConditionWriter(columns);
      return { text: `${from} WHERE ${writer.write(verb.condition)}`, params: writer.params };
    }
    case "limit":
      return { text: `${from} LIMIT ${verb.count}` };
    case "distinct":
      return { text: `SELECT DISTINCT * ${from}` };
    case "sort": {
      const keys = verb.keys.map(
        ({ path, descending, nullsFirst }) =>
          `${columns.at(path).sql} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`,
      );
      return { text: `${from} ORDER BY ${keys.join(", ")}` };
    }
    case "group":
      return { text: group(verb, columns, from, result) };
    case "join":
      return join(verb, inputs, result);
    case "union":
      return { text: inputs.map((input, index) => unionPart(input, index, result)).join(" UNION ALL ") };
  }
}

/** Makes text of a view's columns that a DataFrame has as strings, and DuckDB as an INTERVAL, an ENUM or the like. */
export function withOurStrings(schema: Schema): Lowered {
  const columns = new Columns(schema);
  const list = schema.fields.map(({ name, type }) => {
    const { sql } = columns.at([name]);
    return type === "string" ? `CAST(${sql} AS VARCHAR)` : sql;
  });
  return { text: `${select(list)} FROM ${aliased(0, schema)}` };
}

/** DuckDB has no table without columns. */
function select(expressions: readonly string[]): string {
  return `SELECT ${expressions.join(", ") || "NULL"}`;
}

function group({ keys, aggregates }: GroupVerb, columns: Columns, from: string, result: Schema): string {
  const values = aggregates.map(({ fn, path }, index) => {
    const argument = path ? columns.at(path).sql : "*";
    if (fn === "countDistinct") return `count(DISTINCT ${argument})`;
    const { type } = result.fields[keys.length + index];
    return fn === "sum" || fn === "avg" ? `CAST(${fn}(${argument}) AS ${typeSql(type)})` : `${fn}(${argument})`;
  });
  const groups = keys.length === 0 ? "" : ` GROUP BY ${keys.map((_, index) => index + 1).join(", ")}`;
  return `${select([...keys.map((path) => columns.at(path).sql), ...values])} ${from}${groups}`;
}

function join(
  { how, pair, on, columns: sources }: JoinVerb,
  [left, right]: readonly Schema[],
  result: Schema,
): Lowered {
  const columns = new Columns(pair);
  const list = sources.map((names, place) => {
    const choices = names.map((name) => columns.as([name], result.fields[place].type));
    return choices.length === 1 ? choices[0] : `coalesce(${choices.join(", ")})`;
  });
  const writer = new ConditionWriter(columns);
  const tables = `${aliased(0, left)} ${how} JOIN ${aliased(1, right, left.fields.length)}`;
  return { text: `${select(list)} FROM ${tables} ON ${writer.write(on)}`, params: writer.params };
}

function unionPart(input: Schema, index: number, result: Schema): string {
  const columns = new Columns(input);
  const list = result.fields.map(({ name, type }) =>
    columns.has(name) ? columns.at([name]).sql : `CAST(NULL AS ${typeSql(type)})`,
  );
  return `${select(list)} FROM ${aliased(index, input)}`;
}
