// What a DataFrame accepts as a column or an operand. `Other` stands for the names that its row type does not list:
// it is `string` by default, and `never` once the DataFrame is strict.
import type { Aggregate, Alias, ColumnRef, SortKey } from "../plan/column.js";
import type { ColumnName, FieldsOf, ValueAt } from "./row-types.js";

/** `& {}` keeps the known names for an editor to offer. */
export type NameIn<R> = ColumnName<R> | (string & {});

export type WholeNameIn<R, Other> = (keyof R & string) | Lenient<Other, string & {}>;

export type OneOrMany<T> = T | readonly T[];

export type Lenient<Other, T> = [Other] extends [never] ? never : T;

/** Shows in the compiler's error, as the type that the argument is not. */
interface Mistake<What extends string> {
  readonly mistake: What;
}

type Refusing<Mistakes extends string> = [Mistakes] extends [never] ? unknown : Mistake<Mistakes>;

/** These two add nothing to a parameter's type, unless the DataFrame is strict and there are mistakes. */
export type CheckPredicate<R, Other, Uses> = [Other] extends [never] ? Refusing<UseMistakes<R, Uses>> : unknown;

export type CheckColumns<R, Other, Items> = [Other] extends [never] ? Refusing<ItemMistakes<R, Items>> : unknown;

type Has<R, Name> = Name extends keyof R
  ? true
  : Name extends `${infer Parent extends keyof R & string}.${infer Below}`
    ? [FieldsOf<R[Parent]>] extends [never]
      ? false
      : Has<FieldsOf<R[Parent]>, Below>
    : false;

type Unknown<R, Name> = Name extends string
  ? Has<R, Name> extends true
    ? never
    : `there is no column ${Name}`
  : never;

type ItemMistakes<R, Item> = Item extends string
  ? Unknown<R, Item extends `${infer Struct}.*` ? Struct : Exclude<Item, "*">>
  : Item extends readonly (infer Element)[]
    ? ItemMistakes<R, Element>
    : Item extends Aggregate<infer Name, infer Fn>
      ? AggregateMistakes<R, Name, Fn>
      : Item extends Alias<infer Name> | SortKey<infer Name>
        ? Unknown<R, Name>
        : Item extends ColumnRef<infer Name>
          ? ItemMistakes<R, Name>
          : never;

/** A decimal is a string in a row, so a sum of text passes here, and is refused when the program runs. */
type AggregateMistakes<R, Name extends string, Fn> = [Name, Fn] extends ["*", "count"]
  ? never
  : Has<R, Name> extends true
    ? Fn extends "sum" | "avg"
      ? [Extract<ValueAt<R, Name>, number | bigint | string>] extends [never]
        ? `${Name} is no number`
        : never
      : never
    : Unknown<R, Name>;

type UseMistakes<R, U> = U extends [infer Name extends string, infer Test, infer Operand]
  ? Has<R, Name> extends true
    ? OperandMistakes<R, Name, Test, Operand>
    : Unknown<R, Name>
  : never;

type OperandMistakes<R, Name extends string, Test, Operand> =
  Operand extends ColumnRef<infer Second>
    ? Has<R, Second> extends true
      ? Misfit<R, Name, Test extends "text" ? Test : "column", NonNullable<ValueAt<R, Second>>>
      : Unknown<R, Second>
    : Misfit<R, Name, Test, Operand>;

type Misfit<R, Name extends string, Test, Operand> = [
  Extract<Operand, Accepted<NonNullable<ValueAt<R, Name>>, Test, Operand>>,
] extends [never]
  ? `${Name} cannot be compared with this`
  : never;

/** The operands for a test of a cell. One of a few words, such as `"allow" | "deny"`, equals only those. */
type Accepted<Cell, Test, Operand> = Cell extends string
  ? Test extends "equal"
    ? string extends Operand
      ? string
      : Cell
    : string
  : Test extends "text"
    ? never
    : Cell extends number | bigint
      ? number | bigint
      : Cell extends Date
        ? Date | (Test extends "column" ? never : string)
        : Cell extends boolean
          ? boolean
          : Cell extends Uint8Array
            ? Uint8Array
            : never;
