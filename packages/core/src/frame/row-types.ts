// How a row's type follows each method. The plain `Row`, which has any name, stays as it is.
import type { Row, RowOptions, Value } from "../columns/read.js";
import type { Aggregate, Alias, ColumnRef } from "../plan/column.js";
import type { DataType } from "../schema/types.js";

/** Shows an intersection as the one object that it is. */
type Plain<T> = { [Key in keyof T]: T[Key] } & {};

type IfTyped<R, Typed, Untyped = Row> = string extends keyof R ? Untyped : Typed;

/** An optional property is null in a row. */
type NullIfAbsent<T> = [Extract<T, null | undefined>] extends [never] ? never : null;

type Cell = Date | Uint8Array | readonly unknown[] | boolean | number | bigint | string;

/** The columns of a row, and the fields of its structs as `a.b`, to six levels. */
export type ColumnName<R, Above extends readonly unknown[] = []> = Above["length"] extends 6
  ? never
  : { [Key in keyof R & string]: Key | FieldName<Key, NonNullable<R[Key]>, Above> }[keyof R & string];

type FieldName<Key extends string, T, Above extends readonly unknown[]> = T extends Cell
  ? never
  : `${Key}.${ColumnName<T, [...Above, Key]>}`;

/** The type of a column or of a struct's field. */
export type ValueAt<R, Name> = Name extends keyof R
  ? R[Name]
  : Name extends `${infer Parent extends keyof R & string}.${infer Below}`
    ? ValueAt<NonNullable<R[Parent]>, Below> | NullIfAbsent<R[Parent]>
    : Value;

type Columns<R, Item> =
  Item extends Alias<infer Name, infer As>
    ? { [Key in As]: ValueAt<R, Name> }
    : Item extends string
      ? NamedColumns<R, Item>
      : Item extends ColumnRef<infer Name>
        ? NamedColumns<R, Name>
        : Item extends readonly unknown[]
          ? Selected<R, Item>
          : never;

type NamedColumns<R, Name extends string> = Name extends "*"
  ? R
  : Name extends `${infer Struct}.*`
    ? StructFields<ValueAt<R, Struct>>
    : Name extends keyof R
      ? IfTyped<R, Pick<R, Name>, { [Key in Name]: Value }>
      : { [Key in Name]: ValueAt<R, Name> };

type StructFields<T> = Value extends T ? Row : NullableIf<NonNullable<T>, NullIfAbsent<T>>;

type NullableIf<R, Null> = { [Key in keyof R]: R[Key] | Null };

/** Of a list whose length is not known, nothing can be said. */
export type Selected<R, Items extends readonly unknown[]> = Items extends readonly []
  ? object
  : Items extends readonly [infer First, ...infer Rest]
    ? Plain<Columns<R, First> & Selected<R, Rest>>
    : Row;

export type Renamed<R, Old extends string, New extends string> = IfTyped<
  R,
  [Old] extends [keyof R] ? Plain<{ [Key in keyof R as Key extends Old ? New : Key]: R[Key] }> : Row
>;

interface ScalarValues {
  boolean: boolean;
  byte: number;
  tinyint: number;
  short: number;
  smallint: number;
  int: number;
  integer: number;
  long: bigint;
  bigint: bigint;
  float: number;
  real: number;
  double: number;
  string: string;
  binary: Uint8Array;
  date: Date;
  timestamp: Date;
}

/** A type, or its DDL text. */
export type ColumnType = DataType | (string & {});

/** What a row holds for a type, where it is not null. */
export type ValueOfType<Type> = Type extends keyof ScalarValues
  ? ScalarValues[Type]
  : Type extends `decimal${string}` | { readonly kind: "decimal" }
    ? string
    : Type extends `array<${infer Element}>` | { readonly kind: "array"; readonly element: infer Element }
      ? (ValueOfType<Element> | null)[]
      : NonNullable<Value>;

/** What the function of `withColumn` may give. The cells of an untyped row could be anything. */
export type Computed<R, Type> =
  | IfTyped<R, Type extends keyof ScalarValues ? Convertible<ScalarValues[Type]> : Value | object, Value | object>
  | null
  | undefined;

type Convertible<T> = T extends bigint ? bigint | number : T extends Date ? Date | string | number : T;

export type WithColumn<R, Name extends string, Type, Given> = IfTyped<
  R,
  Plain<Omit<R, Name> & { [Key in Name]: ValueOfType<Type> | NullIfAbsent<Given> }>
>;

type AggregateValue<R, A> =
  A extends Aggregate<infer Name, infer Fn>
    ? Fn extends "count" | "countDistinct"
      ? bigint
      : (Fn extends "avg" ? number : Fn extends "sum" ? Sum<ValueAt<R, Name>> : NonNullable<ValueAt<R, Name>>) | null
    : never;

/** A row's type does not tell an int, whose sum is a long, from a double. */
type Sum<T> = T extends number ? number | bigint : Extract<T, bigint | string>;

export type Aggregated<R, Keys, Aggregates> = Plain<
  Keys & { -readonly [Name in keyof Aggregates]: AggregateValue<R, Aggregates[Name]> }
>;

export type Counted<Keys> = Plain<Keys & { count: bigint }>;

/** A column that only one side has is null in the other's rows. */
export type United<R, Other> = IfTyped<
  R & Other,
  Plain<{ [Key in keyof R | keyof Other]: CellOrNull<R, Key> | CellOrNull<Other, Key> }>
>;

type CellOrNull<R, Key> = Key extends keyof R ? R[Key] : null;

type NullUnless<How, Kept> = How extends Kept ? never : null;

export type Joined<Left, Right, Keys, How> = How extends "semi" | "anti"
  ? Left
  : IfTyped<
      Left & Right,
      Plain<
        JoinedLeft<Left, Right, Keys, How> &
          NullableIf<JoinedRight<Left, Right, Keys>, NullUnless<How, "inner" | "right">>
      >
    >;

type JoinedLeft<Left, Right, Keys, How> = {
  [Key in keyof Left]: How extends "inner" | "left"
    ? Left[Key]
    : Left[Key] | (Key extends Keys ? CellOrNull<Right, Key> : null);
};

type JoinedRight<Left, Right, Keys> = {
  [Key in keyof Right & string as Key extends Keys ? never : Key extends keyof Left ? `${Key}_1` : Key]: Right[Key];
};

/** What a row holds in place of a `bigint`, a `Date` and a `Uint8Array`. */
type Converted<T, Long, Json> = T extends bigint
  ? Long
  : T extends Date | Uint8Array
    ? Json extends true
      ? string
      : T
    : T extends object
      ? IfTyped<T, { [Key in keyof T]: Converted<T[Key], Long, Json> }, T>
      : T;

/** The options that change a row's type. */
export type Converting = RowOptions & ({ readonly longs: "number" } | { readonly json: true });

export type RowAs<R, Options> = Options extends { readonly longs: "number" }
  ? Converted<R, number, Options extends { readonly json: true } ? true : false>
  : Converted<R, string, true>;

/** Accepts nothing where `R` is still a type parameter, so that a generic function keeps getting its `R`. */
export type IfKnown<R> = [R] extends [never] ? never : unknown;
