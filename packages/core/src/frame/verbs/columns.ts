// The verbs that choose and name columns.
import { columnNameOf, type Alias, type ColumnRef } from "../../plan/column.js";
import { checkSchema } from "../../schema/check.js";
import { findField, locateColumn, type LocatedField } from "../../schema/paths.js";
import { isStruct, type Field, type Schema } from "../../schema/types.js";
import { HeadraceError } from "../../support/errors.js";
import { quoted } from "../../support/printable.js";
import { withStep } from "./query.js";
import type { Rows } from "./rows.js";

const NO_COLUMN =
  "Name columns with strings, col(...) or col(...).as(...). An aggregate belongs in groupBy(...).agg({ ... }).";

export type Selectable = string | ColumnRef | Alias;

export function select(rows: Rows, items: readonly Selectable[]): Rows {
  return keep(rows, chooseColumns(rows.plan.schema, items));
}

export function drop(rows: Rows, names: readonly (string | ColumnRef)[]): Rows {
  const { schema } = rows.plan;
  const advice = "Only whole columns can be dropped. Select the fields that you want in place of";
  const dropped = names.map((name) => wholeColumn(schema, columnNameOf(name) ?? (name as string), advice));
  const kept = schema.fields.filter(({ name }) => !dropped.includes(name));
  return keep(rows, kept.map(located));
}

export function rename(rows: Rows, oldName: string, newName: string): Rows {
  const { schema } = rows.plan;
  const column = wholeColumn(schema, oldName, "Only whole columns can be renamed. Use col(...).as(...) to select");
  checkName(newName);
  const renamed = schema.fields.map(located).map((each) => (each.name === column ? { ...each, name: newName } : each));
  return keep(rows, renamed);
}

/** `*` is every column and `a.*` every field of a struct, unless a column has that very name. */
export function chooseColumns(schema: Schema, items: readonly Selectable[]): LocatedField[] {
  return items.flatMap((item) => {
    if (isAlias(item)) return { ...locateColumn(schema, item.column), name: checkName(item.name) };
    const name = columnNameOf(item) ?? item;
    if (typeof name !== "string") throw new HeadraceError("INVALID_ARGUMENT", NO_COLUMN);
    const isPattern = /(^|\.)\*$/.test(name) && !namesColumn(schema, name);
    if (!isPattern) return locateColumn(schema, name);
    return name === "*" ? schema.fields.map(located) : fieldsOf(locateColumn(schema, name.slice(0, -".*".length)));
  });
}

/** A name for a new column. */
export function checkName(name: string): string {
  if (typeof name === "string") return name;
  throw new HeadraceError("INVALID_ARGUMENT", "A column's new name must be a string.");
}

function isAlias(item: Selectable): item is Alias {
  return (item as Partial<Alias> | null | undefined)?.kind === "alias";
}

function namesColumn(schema: Schema, name: string): boolean {
  if (name === "*") return findField(schema, name) !== undefined;
  try {
    return Boolean(locateColumn(schema, name));
  } catch {
    return false;
  }
}

function fieldsOf({ name, path, type, nullable }: LocatedField): LocatedField[] {
  if (!isStruct(type))
    throw new HeadraceError("INVALID_ARGUMENT", `The column ${quoted(name)} is no struct, so it has no fields.`);
  return type.fields.map((each) => ({ ...each, path: [...path, each.name], nullable: nullable || each.nullable }));
}

function located(column: Field): LocatedField {
  return { ...column, path: [column.name] };
}

function wholeColumn(schema: Schema, name: string, advice: string): string {
  const { path } = locateColumn(schema, name);
  if (path.length === 1) return path[0];
  throw new HeadraceError("INVALID_ARGUMENT", `${advice} ${quoted(name)}.`);
}

function keep(rows: Rows, fields: readonly LocatedField[]): Rows {
  const columns = fields.map(({ name, path }) => ({ name, path }));
  return withStep(rows, { kind: "select", columns }, checkSchema({ fields }));
}
