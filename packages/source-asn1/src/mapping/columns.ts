import { field, isArray, isStruct, type DataType, type Field } from "@headrace/core";
import type { Shape } from "./shape.js";

/** A top-level column, and the names that lead to it from the value of a record. */
export interface RowColumn extends Field {
  readonly route: readonly string[];
}

/** A struct's members are the columns. Any other type gives one, named `value`. */
export function rowColumns({ type }: Shape, flatten: boolean): RowColumn[] {
  if (!isStruct(type)) return [{ ...field("value", type), route: [] }];
  const expand = (member: Field, route: readonly string[]): RowColumn[] => {
    const inner = flatten && isStruct(member.type) ? member.type.fields : [];
    return inner.length > 0
      ? inner.flatMap((next) => expand(next, [...route, next.name]))
      : [{ ...field(route.join("."), member.type), route }];
  };
  return type.fields.flatMap((member) => expand(member, [member.name]));
}

/** The part of a type that holds `wanted` at the end of each route. */
export function narrowType(type: DataType, wanted: readonly Pick<RowColumn, "route" | "type">[]): DataType {
  const whole = wanted.find(({ route }) => route.length === 0);
  if (whole || !isStruct(type)) return whole?.type ?? type;
  const groups = new Map<string, Pick<RowColumn, "route" | "type">[]>();
  for (const {
    route: [name, ...route],
    type: inner,
  } of wanted) {
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name)!.push({ route, type: inner });
  }
  return {
    kind: "struct",
    fields: type.fields
      .filter(({ name }) => groups.has(name))
      .map(({ name, type: inner }) => field(name, narrowType(inner, groups.get(name)!))),
  };
}

/** For each child of a struct or list, the part of it that `wanted` keeps. */
export function wantedChildren({ type }: Shape, wanted: DataType): (DataType | undefined)[] {
  if (isArray(wanted)) return [wanted.element];
  const kept = new Map(isStruct(wanted) ? wanted.fields.map((member) => [member.name, member.type]) : []);
  return isStruct(type) ? type.fields.map(({ name }) => kept.get(name)) : [];
}

/** What the decoder gives for part of a column: fields in their own order, and all of a field decoder's value. */
export function decodedType(root: Shape, column: RowColumn, wanted: DataType): DataType {
  let shape = root;
  for (const name of column.route) {
    if (shape.leaf || !isStruct(shape.type)) return column.type;
    shape = shape.children[shape.type.fields.findIndex((member) => member.name === name)];
  }
  return keptOf(shape, wanted);
}

function keptOf(shape: Shape, wanted: DataType): DataType {
  const { type, leaf, children } = shape;
  if (leaf) return type;
  const parts = wantedChildren(shape, wanted).map((part, index) => part && keptOf(children[index], part));
  if (isArray(type)) return { ...type, element: parts[0]! };
  if (!isStruct(type)) return type;
  return {
    ...type,
    fields: type.fields.flatMap((member, index) => (parts[index] ? { ...member, type: parts[index] } : [])),
  };
}
