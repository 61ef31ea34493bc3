// How our columns lie in Parquet. Every field is optional, and a list has the standard three levels.
import { HeadraceError, isArray, isDecimal, isStruct, quoted } from "@headrace/core/plugin";
import type { DataType, DecimalType, ScalarType, Schema } from "@headrace/core/plugin";
import { Physical } from "../constants.js";
import { Kind, MAX_LEVEL } from "./constants.js";

interface Placed {
  readonly name: string;
  /** The names from the top, in UTF-8. */
  readonly path: readonly Uint8Array[];
  /** The greatest levels of its own values. */
  readonly definition: number;
  readonly repetition: number;
  /** How many structs and lists it lies in. */
  readonly depth: number;
}

export interface Leaf extends Placed {
  readonly shape: "leaf";
  readonly type: ScalarType | DecimalType;
  readonly kind: Kind;
  readonly physical: Physical;
  /** Its place among all the leaves. */
  readonly index: number;
}

export interface Group extends Placed {
  readonly shape: "struct" | "list";
  /** The fields, or the one element. */
  readonly children: readonly Node[];
}

export type Node = Leaf | Group;

export interface Layout {
  readonly columns: readonly Node[];
  readonly leaves: readonly Leaf[];
}

type Storage = Pick<Leaf, "kind" | "physical">;

const STORAGE: Readonly<Record<ScalarType, Storage>> = {
  boolean: { kind: Kind.Boolean, physical: Physical.Boolean },
  byte: { kind: Kind.Byte, physical: Physical.Int32 },
  short: { kind: Kind.Short, physical: Physical.Int32 },
  int: { kind: Kind.Int, physical: Physical.Int32 },
  long: { kind: Kind.Long, physical: Physical.Int64 },
  float: { kind: Kind.Float, physical: Physical.Float },
  double: { kind: Kind.Double, physical: Physical.Double },
  string: { kind: Kind.Bytes, physical: Physical.ByteArray },
  binary: { kind: Kind.Bytes, physical: Physical.ByteArray },
  date: { kind: Kind.Int, physical: Physical.Int32 },
  timestamp: { kind: Kind.Long, physical: Physical.Int64 },
};

/** The repeated group between a list and its element. */
export const LIST_NAME: Uint8Array = Buffer.from("list");

export function layoutOf({ fields }: Schema): Layout {
  const leaves: Leaf[] = [];

  function place(name: string, type: DataType, parent: Omit<Placed, "name">): Node {
    const path = [...parent.path, Buffer.from(name)];
    const placed = { ...parent, name, path, definition: parent.definition + 1 };
    if (placed.definition > MAX_LEVEL) throw tooDeep(path[0].toString());
    const inner = { ...placed, depth: placed.depth + 1 };
    if (isArray(type)) {
      const levels = { definition: inner.definition + 1, repetition: inner.repetition + 1 };
      const element = place("element", type.element, { ...inner, ...levels, path: [...path, LIST_NAME] });
      return { ...placed, shape: "list", children: [element] };
    }
    if (isStruct(type) && type.fields.length > 0)
      return { ...placed, shape: "struct", children: type.fields.map((each) => place(each.name, each.type, inner)) };
    // Parquet has no struct without fields. All that one tells is that it is there.
    const stored = isStruct(type) ? "boolean" : type;
    const leaf: Leaf = { ...placed, ...storageOf(stored), shape: "leaf", type: stored, index: leaves.length };
    leaves.push(leaf);
    return leaf;
  }

  const root = { path: [], definition: 0, repetition: 0, depth: 0 };
  return { columns: fields.map(({ name, type }) => place(name, type, root)), leaves };
}

function storageOf(type: ScalarType | DecimalType): Storage {
  if (!isDecimal(type)) return STORAGE[type];
  if (type.precision <= 9) return { kind: Kind.Decimal32, physical: Physical.Int32 };
  if (type.precision <= 18) return { kind: Kind.Decimal64, physical: Physical.Int64 };
  return { kind: Kind.Decimal128, physical: Physical.FixedLenByteArray };
}

function tooDeep(column: string): HeadraceError {
  return new HeadraceError(
    "LIMIT_EXCEEDED",
    `Parquet is written with up to ${MAX_LEVEL} levels, of which a list takes two, and ${quoted(column)} has more. Leave it out.`,
  );
}
