import * as arrow from "@uwdata/flechette";
import {
  isArray,
  isDecimal,
  isStruct,
  type DataType,
  type Field,
  type ScalarType,
  type Schema,
} from "../schema/types.js";
import type { Table } from "./arrow-table.js";
import type { Batch, Column } from "./batch.js";
import { countNulls } from "./bits.js";

const SCALARS: Readonly<Record<ScalarType, arrow.DataType>> = {
  boolean: arrow.bool(),
  byte: arrow.int8(),
  short: arrow.int16(),
  int: arrow.int32(),
  long: arrow.int64(),
  float: arrow.float32(),
  double: arrow.float64(),
  string: arrow.utf8(),
  binary: arrow.binary(),
  date: arrow.dateDay(),
  timestamp: arrow.timestamp(arrow.TimeUnit.MICROSECOND, "UTC"),
};

/** Values read through flechette stay exact. */
const EXTRACTION = { useBigInt: true, useDate: true, useDecimalInt: true };
type Wrap = (column: Column) => arrow.Batch<unknown>;

interface RowFactories {
  getFactory(batch: number): unknown;
}

// flechette's constructors assign closures to properties, and V8 allocates those in its old generation. Each would keep
// a batch's buffers alive until a full collection, which costs a quarter of a streaming read. So the objects here are
// built in ways that avoid those assignments.

/** Returns a function that wraps batches of one schema as an Arrow table, without copying their buffers. */
export function arrowTables(schema: Schema): (batches: readonly Batch[]) => Table {
  const fields = schema.fields.map(arrowField);
  const wraps = fields.map(({ type }) => wrapper(type));
  const emptyTable = new arrow.Table({ fields }, []);
  return (batches): arrow.Table => {
    const offsets = new Int32Array(batches.length + 1);
    batches.forEach(({ numRows }, index) => (offsets[index + 1] = offsets[index] + numRows));
    const length = offsets[batches.length];
    const children = fields.map(({ type }, index) => {
      const column = Object.create(arrow.Column.prototype);
      column.type = type;
      column.length = length;
      column.nullCount = 0;
      column.data = [];
      column.offsets = offsets;
      for (const batch of batches) {
        const data = wraps[index](batch.columns[index]);
        column.data.push(data);
        column.nullCount += data.nullCount;
      }
      return column;
    });
    let whole: RowFactories | undefined;
    const getFactory = (batch: number): unknown =>
      (whole ??= new arrow.Table({ fields }, children) as unknown as RowFactories).getFactory(batch);
    const table = Object.assign(Object.create(arrow.Table.prototype), emptyTable, { children, getFactory });
    // A table counts the rows of its first column, and there may be none.
    return fields.length > 0 ? table : Object.defineProperty(table, "numRows", { value: length });
  };
}

export function tableToStream(table: Table): Uint8Array {
  return arrow.tableToIPC(table, { format: "stream" })!;
}

function arrowField({ name, type, nullable }: Field): arrow.Field {
  return arrow.field(name, arrowType(type), nullable);
}

function arrowType(type: DataType): arrow.DataType {
  if (isDecimal(type)) return arrow.decimal(type.precision, type.scale);
  if (isArray(type)) return arrow.list(arrow.field("element", arrowType(type.element)));
  return isStruct(type) ? arrow.struct(type.fields.map(arrowField)) : SCALARS[type];
}

function wrapper(type: arrow.DataType): Wrap {
  const ArrowBatch = arrow.batchType(type, EXTRACTION) as new (parts: object) => arrow.Batch<unknown>;
  const inner = "children" in type ? type.children.map((child) => wrapper(child.type)) : undefined;
  return (column) => {
    const { length, values, offsets } = column;
    const validity = column.validity ?? allValid(length);
    const children = inner?.map((wrap, index) => wrap(column.children![index]));
    const batch = new ArrowBatch({ type, length, nullCount: 1, validity, values, offsets, children });
    (batch as { nullCount: number }).nullCount = countNulls(column);
    return batch;
  };
}

let ones = new Uint8Array(0);

function allValid(length: number): Uint8Array {
  const size = (length + 7) >> 3;
  if (ones.length < size) ones = new Uint8Array(2 * size).fill(0xff);
  return ones.subarray(0, size);
}
