import { types } from "node:util";
import * as duckdb from "@duckdb/node-api";
import type { SqlParams } from "@headrace/core";
import { parameterValue } from "../duckdb/protocol.js";

type Typed = readonly [duckdb.DuckDBValue, duckdb.DuckDBType];

export function bindParams(statement: duckdb.DuckDBPreparedStatement, params: SqlParams): void {
  for (let index = 1; index <= statement.parameterCount; index++) {
    const name = statement.parameterName(index);
    const value = parameterValue(params, name);
    if (value === undefined) throw new Error(`The parameter $${name} has no value.`);
    statement.bindValue(index, ...typed(value, name));
  }
}

function typed(value: unknown, name: string): Typed {
  if (value === null) return [null, duckdb.SQLNULL];
  if (typeof value === "string") return [value, duckdb.VARCHAR];
  if (typeof value === "boolean") return [value, duckdb.BOOLEAN];
  if (typeof value === "bigint") return [value, BigInt.asIntN(64, value) === value ? duckdb.BIGINT : duckdb.HUGEINT];
  if (typeof value === "number") {
    if (Object.is(value | 0, value)) return [value, duckdb.INTEGER];
    return Number.isSafeInteger(value) ? [BigInt(value), duckdb.BIGINT] : [value, duckdb.DOUBLE];
  }
  if (types.isDate(value) && !Number.isNaN(value.getTime()))
    return [duckdb.timestampTZValue(BigInt(value.getTime()) * 1000n), duckdb.TIMESTAMPTZ];
  if (types.isUint8Array(value)) return [duckdb.blobValue(value), duckdb.BLOB];
  if (Array.isArray(value)) return list(value, name);
  throw new Error(`The parameter $${name} must be text, a number, a boolean, a Date, bytes, null or an array.`);
}

function list(values: readonly unknown[], name: string): Typed {
  const items = values.map((item) => typed(item, name));
  const itemTypes = [...new Set(items.filter(([item]) => item !== null).map(([, type]) => String(type)))];
  const holding = (convert: (item: number) => duckdb.DuckDBValue, type: duckdb.DuckDBType): Typed => [
    duckdb.listValue(items.map(([item]) => (item === null ? null : convert(item as number)))),
    duckdb.LIST(type),
  ];
  if (itemTypes.length <= 1)
    return holding((item) => item, items.find(([item]) => item !== null)?.[1] ?? duckdb.SQLNULL);
  if (itemTypes.every((type) => /^(INTEGER|BIGINT)$/.test(type))) return holding(BigInt, duckdb.BIGINT);
  if (values.every((item) => item === null || typeof item === "number")) return holding(Number, duckdb.DOUBLE);
  throw new Error(`The array in the parameter $${name} must hold values of one type.`);
}
