// These programs are compiled and never run. `same` fails unless two types are exactly alike.
import type { DataFrame } from "headrace";

export interface Event {
  rt: Date;
  src: string;
  dst: string | null;
  dpt: number;
  out: bigint | null;
  act: "allow" | "deny";
  peer: { ip: string; hops: bigint[] } | null;
}

export interface Host {
  src: string;
  owner: string;
  dpt: number;
}

type Alike<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type Fields<T> = { [Key in keyof T]: T[Key] };
type Proof<A, B> = Alike<A, B> extends true ? [] : [found: A];

export declare function same<Expected>(): <Actual>(value: Actual, ...proof: Proof<Actual, Expected>) => void;

export declare function hasRows<Expected>(): <Actual extends object>(
  df: DataFrame<Actual>,
  ...proof: Proof<Fields<Actual>, Fields<Expected>>
) => void;

export declare const events: DataFrame<Event>;
export declare const hosts: DataFrame<Host>;
export declare const untyped: DataFrame;
