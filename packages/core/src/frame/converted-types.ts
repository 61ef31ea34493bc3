// How the options `longs` and `json` change a row's type.
import type { Row, RowOptions, Value } from "../columns/read.js";

/** The options that may change it. */
export type Converting = RowOptions & ({ readonly longs: "number" } | { readonly json: boolean });

export type RowAs<R, Options> = Options extends { readonly json: infer Json }
  ? Json extends true
    ? Converted<R, Options extends { readonly longs: "number" } ? number : string, true>
    : RowAs<R, Omit<Options, "json">>
  : Options extends { readonly longs: "number" }
    ? Converted<R, number, false>
    : R;

/**
 * Accepts nothing unless the options are known to change `R`. So a row with nothing to convert keeps its very type, and
 * so does one that has a type parameter in it.
 */
export type IfConverted<R, Options> = [
  Extract<Leaves<R>, Options extends { readonly json: boolean } ? bigint | Date | Uint8Array : bigint>,
] extends [never]
  ? never
  : unknown;

type Kept = boolean | number | string | null | undefined | ((...args: never[]) => unknown);

/** A cell that could be anything stays so. */
type Converted<T, Long, Json> = [Value] extends [T] ? T : ConvertedMember<T, Long, Json>;

type ConvertedMember<T, Long, Json> = T extends Kept
  ? T
  : T extends bigint
    ? Long
    : T extends Date | Uint8Array
      ? Json extends true
        ? string
        : T
      : T extends readonly (infer Element)[]
        ? Converted<Element, Long, Json>[]
        : Row extends T
          ? T
          : { [Key in keyof T]: Converted<T[Key], Long, Json> };

/** The single values in a type. It goes down a whole level at a time, so that a recursive type costs no more. */
type Leaves<T, Levels extends readonly unknown[] = []> = Levels["length"] extends 30
  ? T
  : [T] extends [Kept | bigint | Date | Uint8Array]
    ? T
    : Leaves<Children<T>, [...Levels, unknown]>;

type Children<T> = T extends Kept | bigint | Date | Uint8Array
  ? T
  : T extends readonly (infer Element)[]
    ? Element
    : unknown extends T[keyof T]
      ? KnownMembers<T>
      : T[keyof T];

/** One member of type `any` or `unknown` would swallow the union of them all. */
type KnownMembers<T> = { [Key in keyof T]: unknown extends T[Key] ? never : T[Key] }[keyof T];
