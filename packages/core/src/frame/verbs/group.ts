import type { Aggregate } from "../../plan/column.js";
import type { AggregateFunction, GroupVerb } from "../../plugin/verbs.js";
import { checkSchema } from "../../schema/check.js";
import { typeName } from "../../schema/describe.js";
import { locateColumn, type LocatedField } from "../../schema/paths.js";
import { field, isDecimal, MAX_PRECISION, type DataType, type Field, type Schema } from "../../schema/types.js";
import { isNumber } from "../../schema/widen.js";
import { HeadraceError } from "../../support/errors.js";
import { printable, quoted } from "../../support/printable.js";
import { withVerb } from "./query.js";
import type { Rows } from "./rows.js";

const EXAMPLE = 'agg({ events: col("*").count(), bytes: col("out").sum() })';

type BoundAggregate = GroupVerb["aggregates"][number] & { readonly result: Field };

export function distinct(rows: Rows): Rows {
  return withVerb([rows], { kind: "distinct" }, "distinct", rows.plan.schema);
}

export function aggregate(rows: Rows, keys: readonly LocatedField[], named: Readonly<Record<string, Aggregate>>): Rows {
  const entries = Object.entries(named ?? {});
  if (entries.length === 0 || entries.some(([, value]) => value?.kind !== "aggregate"))
    throw new HeadraceError("INVALID_ARGUMENT", `agg takes an object of names and aggregates, as in ${EXAMPLE}.`);
  const taken = keys.find(({ name }) => Object.hasOwn(named, name));
  if (taken) {
    const remedy = `Give the aggregate another name, as in ${EXAMPLE}.`;
    throw new HeadraceError("INVALID_ARGUMENT", `The groups have a key named ${quoted(taken.name)}. ${remedy}`);
  }
  const aggregates = entries.map(([name, value]) => bind(name, value, rows.plan.schema));
  const schema = checkSchema({ fields: [...keys, ...aggregates.map(({ result }) => result)] });
  const groups = keys.length === 0 ? "aggregate" : `group by ${keys.map(({ name }) => name).join(", ")}`;
  const described = entries.map(([name, { fn, column }]) => `${name} = ${fn}(${column})`).join(", ");
  const verb: GroupVerb = { kind: "group", keys: keys.map(({ path }) => path), aggregates };
  return withVerb([rows], verb, `${groups}: ${described}`, schema);
}

function bind(name: string, { fn, column }: Aggregate, schema: Schema): BoundAggregate {
  const isCount = fn === "count" || fn === "countDistinct";
  if (fn === "count" && column === "*") return { fn, result: field(name, "long", false) };
  const { path, type } = locateColumn(schema, column);
  return { fn, path, result: isCount ? field(name, "long", false) : field(name, resultType(fn, column, type)) };
}

function resultType(fn: AggregateFunction, column: string, type: DataType): DataType {
  if (fn === "min" || fn === "max") return type;
  if (!isNumber(type)) {
    throw new HeadraceError(
      "INVALID_ARGUMENT",
      `${fn}() is for numbers, and the column ${quoted(column)} is ${printable(typeName(type))}. ` +
        "Give it a numeric type, by a schema or withColumn.",
    );
  }
  if (fn === "avg" || type === "float" || type === "double") return "double";
  return isDecimal(type) ? { ...type, precision: MAX_PRECISION } : "long";
}
