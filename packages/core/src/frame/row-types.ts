// How a row's type follows each method. The plain `Row`, which has any name, stays as it is.
import type { Row, Value } from "../columns/read.js";
import type { Aggregate, Alias, ColumnRef } from "../plan/column.js";
import type { DataType } from "../schema/types.js";

/** Shows an intersection as the one object that it is. */
type Plain<T> = { [Key in keyof T]: T[Key] } & {};

type IfTyped<R, Typed, Untyped = Row> = string extends keyof R ? Untyped : Typed;

/** An optional property is null in a row. */
type NullIfAbsent<T> = [Extract<T, null | undefined>] extends [never] ? never : null;

type Scalar = Date | Uint8Array | boolean | number | bigint | string;

/** The fields of a struct, and nothing of any other cell. */
export type FieldsOf<T> = T extends Scalar | readonly unknown[] | null | undefined ? never : T;

/** What an editor offers: the columns, and their own fields as `a.b`. To list deeper ones could take for ever. */
export type ColumnName<R> = {
  [Key in keyof R & string]: Key | FieldName<Key, FieldsOf<R[Key]>>;
}[keyof R & string];

type FieldName<Key extends string, Struct> = Struct extends unknown ? `${Key}.${keyof Struct & string}` : never;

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
export type Selected<R, Items extends readonly unknown[]> = number extends Items["length"]
  ? Row
  : Plain<Intersection<Columns<R, Items[number]>>>;

type Intersection<Union> = (Union extends unknown ? (part: Union) => void : never) extends (whole: infer Whole) => void
  ? Whole
  : never;

/** A name that is not known until the program runs might be that of any column. */
type IfNamed<Name, Typed> = string extends Name ? Row : Typed;

export type Renamed<R, Old extends string, New extends string> = IfTyped<
  R,
  [Old] extends [keyof R] ? IfNamed<New, Plain<{ [Key in keyof R as Key extends Old ? New : Key]: R[Key] }>> : Row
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
  IfNamed<Name, Plain<Omit<R, Name> & { [Key in Name]: ValueOfType<Type> | NullIfAbsent<Given> }>>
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
  [
    Key in keyof Right & string as Key extends Keys
      ? never
      : Key extends keyof Left
        ? FreeName<Key, keyof Left | keyof Right>
        : Key
  ]: Right[Key];
};

type FreeName<Key extends string, Taken, Tried extends readonly unknown[] = [Key]> = string extends Taken
  ? never
  : `${Key}_${Tried["length"]}` extends Taken
    ? FreeName<Key, Taken, [...Tried, Key]>
    : `${Key}_${Tried["length"]}`;

/** Accepts nothing where `R` is still a type parameter, so that a generic function can get its `R` back. */
export type IfKnown<R> = [R] extends [never] ? never : unknown;
