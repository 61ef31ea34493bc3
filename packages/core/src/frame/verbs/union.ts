import type { Batch } from "../../columns/batch.js";
import { describeMisfit, describeRounded, type Misfit } from "../../columns/build.js";
import { conformBatch } from "../../columns/conform.js";
import { conditionPaths } from "../../plan/filter.js";
import type { Host, Scan } from "../../plugin/contracts.js";
import { checkSchema } from "../../schema/check.js";
import { typeName } from "../../schema/describe.js";
import { leafPaths, pruneSchema, type FieldPath } from "../../schema/paths.js";
import { isArray, isStruct, type DataType, type Schema } from "../../schema/types.js";
import { isInteger, widenSchema } from "../../schema/widen.js";
import { HeadraceError } from "../../support/errors.js";
import { printable, quoted } from "../../support/printable.js";
import { demandOn, readDemand } from "./demand.js";
import { withVerb } from "./query.js";
import { derivationOf, derive, queryOf, type Demand, type Rows } from "./rows.js";

const DESCRIPTION = "union by name";

/** It needs no SQL engine, but joins the query of an input that has one, where no value must be converted or has fields to match. */
export function union(given: readonly Rows[]): Rows {
  const inputs = given.flatMap(partsOf);
  const schemas = inputs.map(({ plan }) => plan.schema);
  const schema = checkSchema(schemas.reduce(unionSchema));
  const fitsAsItIs = ({ fields }: Schema): boolean =>
    fields.every(({ name, type }) => !isArray(type) && !isStruct(type) && isSameType(type, typeAt(schema, [name])));
  if (inputs.some(({ plan }) => queryOf(plan)) && schemas.every(fitsAsItIs))
    return withVerb(inputs, { kind: "union" }, DESCRIPTION, schema);

  const demands = (scan: Scan): Demand[] => inputs.map((input) => demandOn(input, shareOf(scan, input.plan.schema)));
  return derive({ description: DESCRIPTION, inputs, demands }, schema, async function* (host, scan) {
    for (const demand of demands(scan))
      for await (const batch of readDemand(demand, host)) yield widened(batch, scan, host);
  });
}

/** A loop that adds one input at a time gives one union, and not as many that lie within each other. */
function partsOf(rows: Rows): readonly Rows[] {
  const derivation = rows.plan.steps.length === 0 ? derivationOf(rows.plan) : undefined;
  return derivation?.description === DESCRIPTION ? derivation.inputs : [rows];
}

function unionSchema(first: Schema, second: Schema): Schema {
  const schema = widenSchema(first, second, (column) => {
    const types = [first, second].map((side) => typeName(typeAt(side, [column])!)).join(" in one DataFrame and ");
    throw new HeadraceError(
      "INVALID_ARGUMENT",
      `Cannot unite the column ${quoted(column)}: it is ${printable(types)} in another. ` +
        "Give it one type, by a schema or withColumn, or rename one.",
    );
  });
  return nullableWhereMissing(nullableWhereMissing(schema, first), second);
}

function nullableWhereMissing({ fields }: Schema, input: Schema): Schema {
  const types = new Map(input.fields.map(({ name, type }) => [name, type]));
  return {
    fields: fields.map((field) => {
      const type = types.get(field.name);
      return type === undefined ? { ...field, nullable: true } : { ...field, type: nullableWithin(field.type, type) };
    }),
  };
}

function nullableWithin(type: DataType, input: DataType): DataType {
  if (isArray(type) && isArray(input)) return { ...type, element: nullableWithin(type.element, input.element) };
  return isStruct(type) && isStruct(input) ? { ...type, ...nullableWhereMissing(type, input) } : type;
}

/** The columns that an input has, and the filters that mean the same to it as to the union. */
function shareOf(scan: Scan, input: Schema): Pick<Scan, "columns" | "filters" | "limit"> {
  const isAlike = (path: FieldPath): boolean => {
    const own = typeAt(input, path);
    const united = typeAt(scan.schema, path);
    return isSameType(own, united) || (own !== undefined && isInteger(own) && isInteger(united!));
  };
  return {
    columns: pruneSchema(input, leafPaths(scan.columns)),
    filters: scan.filters.filter((filter) => conditionPaths(filter).every(isAlike)),
    limit: scan.limit,
  };
}

function typeAt({ fields }: Schema, [name, ...below]: FieldPath): DataType | undefined {
  const type = fields.find((field) => field.name === name)?.type;
  return type !== undefined && below.length > 0 && isStruct(type) ? typeAt(type, below) : type;
}

function isSameType(one: DataType | undefined, other: DataType | undefined): boolean {
  return one !== undefined && other !== undefined && typeName(one) === typeName(other);
}

function widened(batch: Batch, { columns, schema }: Scan, host: Host): Batch {
  const remedy = "Give the column one type in all the DataFrames of the union.";
  const reporter = (kind: string, describe: (misfit: Misfit) => string) => (misfit: Misfit) =>
    host.report(kind, () => ({ message: describe(misfit), remedy }));
  const listeners = {
    onMisfit: reporter("bad-value", describeMisfit),
    onRounded: reporter("changed-value", describeRounded),
  };
  return conformBatch(batch, { wanted: columns, whole: schema, isInferred: true }, listeners);
}
