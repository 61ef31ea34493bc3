// Gives a file's columns the types of a schema that other files, or the user, have had a say in.
import { typeName } from "../schema/describe.js";
import { isArray, isStruct, type DataType, type DecimalType, type ScalarType, type Schema } from "../schema/types.js";
import { canWiden } from "../schema/widen.js";
import { DAY_SECONDS } from "../values/calendar.js";
import { valueConverter, type Stored } from "../values/convert.js";
import { isExact } from "../values/exact.js";
import { UTC } from "../values/zones.js";
import type { Batch, Column } from "./batch.js";
import { isValid } from "./bits.js";
import { packScalars, type BuildOptions } from "./build.js";
import { nullColumns } from "./nulls.js";
import type { TypedColumn } from "./project.js";
import { storedReader, valueReader } from "./read.js";
import { textReader } from "./text.js";

const DAY_MICROS = BigInt(DAY_SECONDS) * 1_000_000n;

type Scalar = ScalarType | DecimalType;
type Listeners = Required<Pick<BuildOptions, "onMisfit" | "onRounded">>;

export interface Target {
  /** The part of `whole` that is needed. */
  readonly wanted: Schema;
  readonly whole: Schema;
  /** Whether the types are those of other files. Nobody then asked for `007` to become a number, or a number a time. */
  readonly isInferred: boolean;
}

/** Where a column lies within its batch. */
interface Place {
  readonly name: string;
  /** The batch's row for one of the column's, or undefined if a struct or a list above it is null there. */
  readonly rowOf: (index: number) => number | undefined;
  readonly listeners: Listeners;
  readonly isInferred: boolean;
  readonly nulls: ReturnType<typeof nullColumns>;
}

export function conformBatch(batch: Batch, { wanted, whole, isInferred }: Target, listeners: Listeners): Batch {
  const root = rootPlace(listeners, isInferred);
  return { schema: wanted, numRows: batch.numRows, columns: conformMembers(batch, wanted, whole, root) };
}

/** A column of single values in a wider type. A long may lose digits on its way to a double, and nobody is told. */
export function widenColumn(actual: TypedColumn, wider: Scalar): Column {
  const listeners = { onMisfit: () => undefined, onRounded: () => undefined };
  return conformColumn(actual, wider, wider, rootPlace(listeners, false));
}

function rootPlace(listeners: Listeners, isInferred: boolean): Place {
  return { name: "", rowOf: (row) => row, listeners, isInferred, nulls: nullColumns() };
}

function conformMembers({ schema, columns, numRows }: Batch, wanted: Schema, whole: Schema, place: Place): Column[] {
  const wholeTypes = new Map(whole.fields.map(({ name, type }) => [name, type]));
  const positions = new Map(schema.fields.map(({ name }, position) => [name, position]));
  // A name in another case will do, unless it has a column of its own.
  const loosePositions = new Map(
    [...positions].filter(([name]) => !wholeTypes.has(name)).map(([name, position]) => [name.toLowerCase(), position]),
  );
  return wanted.fields.map(({ name, type }) => {
    const position = positions.get(name) ?? loosePositions.get(name.toLowerCase());
    if (position === undefined || numRows === 0) return place.nulls(type, numRows);
    const actual = { type: schema.fields[position].type, column: columns[position] };
    const inner = { ...place, name: place.name ? `${place.name}.${name}` : name };
    return conformColumn(actual, type, wholeTypes.get(name) ?? type, inner);
  });
}

function conformColumn(actual: TypedColumn, wanted: DataType, whole: DataType, place: Place): Column {
  const { type, column } = actual;
  if (isStruct(type) && isStruct(wanted) && isStruct(whole)) {
    const members = { schema: type, columns: column.children!, numRows: column.length };
    const rowOf = (index: number): number | undefined => (isValid(column, index) ? place.rowOf(index) : undefined);
    return { ...column, children: conformMembers(members, wanted, whole, { ...place, rowOf }) };
  }
  if (isArray(type) && isArray(wanted) && isArray(whole)) {
    const elements = { type: type.element, column: column.children![0] };
    const rowOf = (element: number): number | undefined => {
      const list = listOf(column, element);
      return list === undefined ? undefined : place.rowOf(list);
    };
    return { ...column, children: [conformColumn(elements, wanted.element, whole.element, { ...place, rowOf })] };
  }
  if (isScalar(type) && isScalar(wanted))
    return typeName(type) === typeName(wanted) ? column : convertColumn(type, column, wanted, place);
  const misfit = teller(actual, wanted, place, "onMisfit");
  for (let index = 0; index < column.length; index++) if (isValid(column, index)) misfit(index);
  return place.nulls(wanted, column.length);
}

function convertColumn(type: Scalar, column: Column, wanted: Scalar, place: Place): Column {
  const misfit = teller({ type, column }, wanted, place, "onMisfit");
  const rounded = teller({ type, column }, wanted, place, "onRounded");
  const read = exactReader(type, column, wanted);
  const convert = valueConverter(wanted, UTC);
  const stored = storedReader(type, column);
  const keepsAll = (index: number, value: unknown, cell: Stored): boolean =>
    type === "timestamp" && wanted === "date"
      ? (stored(index) as bigint) % DAY_MICROS === 0n
      : isExact(wanted, value, cell);
  const values = Array.from({ length: column.length }, (_, index) => (isValid(column, index) ? read(index) : null));
  const cells = values.map((value) => (value === null ? undefined : convert(value)));
  const converted = packScalars(wanted, cells);
  const mustReadAlike = place.isInferred && wanted !== "string" && !canWiden(type, wanted);
  const [before, after] = [textReader(type, column), textReader(wanted, converted)];
  for (const [index, cell] of cells.entries()) {
    if (values[index] === null) continue;
    if (cell === undefined) misfit(index);
    else if (mustReadAlike ? before(index) !== after(index) : !keepsAll(index, values[index], cell)) rounded(index);
  }
  return converted;
}

/** Reads cells in a form that `valueConverter` takes for the wanted type, with nothing lost on the way. */
function exactReader(type: Scalar, column: Column, wanted: Scalar): (index: number) => unknown {
  if (type === "string" && wanted === "binary") return storedReader("binary", column);
  const isTime = type === "date" || type === "timestamp";
  return isTime && wanted === "string" ? textReader(type, column) : valueReader(type, column);
}

/** Returns a function that tells a listener of the value at an index, if any row has it. */
function teller(
  { type, column }: TypedColumn,
  wanted: DataType,
  { name, rowOf, listeners }: Place,
  listener: keyof Listeners,
): (index: number) => void {
  // A Date would drop the microseconds of what is rescued.
  const read = type === "timestamp" ? textReader(type, column) : valueReader(type, column);
  return (index) => {
    const row = rowOf(index);
    if (row !== undefined) listeners[listener]({ row, name, value: read(index), type: wanted });
  };
}

/** The list that holds an element. Arrow allows elements that belong to none. */
function listOf(column: Column, element: number): number | undefined {
  const offsets = column.offsets!;
  if (element < offsets[0] || element >= offsets[column.length]) return undefined;
  let low = 0;
  let high = column.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (offsets[middle] <= element) low = middle;
    else high = middle;
  }
  return isValid(column, low) ? low : undefined;
}

function isScalar(type: DataType): type is Scalar {
  return !isArray(type) && !isStruct(type);
}
