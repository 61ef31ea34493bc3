// The footer's list of fields. The ids are those of parquet.thrift.
import { isDecimal, type ScalarType } from "@headrace/core/plugin";
import { Converted, Physical, Repetition } from "../constants.js";
import { LIST_NAME, type Layout, type Leaf, type Node } from "./layout.js";
import type { ThriftWriter } from "./thrift.js";

/** The older way to say what a field means, which every reader knows. */
const CONVERTED: Partial<Record<ScalarType, Converted>> = {
  byte: Converted.Int8,
  short: Converted.Int16,
  int: Converted.Int32,
  long: Converted.Int64,
  string: Converted.Utf8,
  date: Converted.Date,
  timestamp: Converted.TimestampMicros,
};

const ROOT_NAME = Buffer.from("schema");
const LONG_DECIMAL_BYTES = 16;

/** Writes the fields depth first, as the footer's field with this id. */
export function writeSchema(out: ThriftWriter, id: number, { columns }: Layout): void {
  out.startStructs(id, 1 + countFields(columns));
  writeGroup(out, ROOT_NAME, Repetition.Required, columns.length);
  for (const column of columns) writeNode(out, column);
}

function countFields(nodes: readonly Node[]): number {
  const own = { leaf: 1, struct: 1, list: 2 };
  return nodes.reduce(
    (sum, node) => sum + own[node.shape] + (node.shape === "leaf" ? 0 : countFields(node.children)),
    0,
  );
}

function writeNode(out: ThriftWriter, node: Node): void {
  if (node.shape === "leaf") return out.struct(() => writeLeaf(out, node));
  const name = node.path.at(-1)!;
  if (node.shape === "struct") writeGroup(out, name, Repetition.Optional, node.children.length);
  else {
    writeGroup(out, name, Repetition.Optional, 1, Converted.List);
    writeGroup(out, LIST_NAME, Repetition.Repeated, 1);
  }
  for (const child of node.children) writeNode(out, child);
}

function writeGroup(out: ThriftWriter, name: Uint8Array, repetition: Repetition, size: number, as?: Converted): void {
  out.struct(() => {
    out.int(3, repetition);
    out.binary(4, name);
    out.int(5, size);
    if (as !== undefined) out.int(6, as);
  });
}

function writeLeaf(out: ThriftWriter, { path, type, physical }: Leaf): void {
  out.int(1, physical);
  if (physical === Physical.FixedLenByteArray) out.int(2, LONG_DECIMAL_BYTES);
  out.int(3, Repetition.Optional);
  out.binary(4, path.at(-1)!);
  const converted = isDecimal(type) ? Converted.Decimal : CONVERTED[type];
  if (converted !== undefined) out.int(6, converted);
  if (isDecimal(type)) {
    out.int(7, type.scale);
    out.int(8, type.precision);
    writeLogicalType(out, 5, () => {
      out.int(1, type.scale);
      out.int(2, type.precision);
    });
  } else if (type === "timestamp") {
    writeLogicalType(out, 8, () => {
      out.boolean(1, true); // isAdjustedToUTC
      out.structField(2, () => out.structField(2)); // unit: MICROS
    });
  }
}

/** A union, in which the id of the one field tells the type. */
function writeLogicalType(out: ThriftWriter, id: number, writeDetails: () => void): void {
  out.structField(10, () => out.structField(id, writeDetails));
}
