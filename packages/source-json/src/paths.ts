// Tells a kernel what the schema has at each path in the records.
import { isArray, isStruct, type DataType, type Field, type Schema } from "@headrace/core";
import { leafCount } from "@headrace/core/plugin";
import { Role } from "./constants.js";
import type { JsonKernel } from "./kernel.js";
import { LONE_SURROGATE } from "./parse.js";

/** A wanted column, or a part of one. */
export interface ColumnPath {
  readonly type: DataType;
  /** Its address in the kernel. */
  readonly path: number;
  readonly children: readonly ColumnPath[];
}

/** Resets the kernel. Returns the wanted columns, or undefined if it cannot hold the schema. */
export function definePaths(kernel: JsonKernel, schema: Schema, wanted: ReadonlySet<string>): ColumnPath[] | undefined {
  const { wasm } = kernel;
  const defined = new Set<number>();
  let isComplete = true;

  function member(parent: number, name: string, role: Role): number {
    const bytes = Buffer.from(name);
    const address = wasm.reserveText(bytes.length);
    kernel.put(address, bytes);
    const path = wasm.defineMember(parent, address, bytes.length, role);
    if (path === 0 || defined.has(path) || LONE_SURROGATE.test(name)) isComplete = false;
    defined.add(path);
    return path;
  }

  function memberColumn(parent: number, { name, type }: Field): ColumnPath {
    return column(member(parent, name, roleOf(type)), type);
  }

  function column(path: number, type: DataType): ColumnPath {
    if (path === 0) isComplete = false;
    if (isComplete && isStruct(type))
      return { type, path, children: type.fields.map((field) => memberColumn(path, field)) };
    if (!isComplete || !isArray(type)) return { type, path, children: [] };
    const { element } = type;
    const cellsPerRow = isStruct(element) ? leafCount(element) : 0;
    return { type, path, children: [column(wasm.defineElement(path, roleOf(element), cellsPerRow), element)] };
  }

  const root = wasm.reset(Role.Struct);
  const columns: ColumnPath[] = [];
  for (const field of schema.fields) {
    if (wanted.has(field.name)) columns.push(memberColumn(root, field));
    else member(root, field.name, Role.Unwanted);
  }
  return isComplete ? columns : undefined;
}

function roleOf(type: DataType): Role {
  if (isStruct(type)) return Role.Struct;
  if (isArray(type)) return Role.List;
  return type === "string" ? Role.Text : Role.Value;
}
