// What compiled against release 0.1.
import {
  col,
  quenya,
  type ColumnRef,
  type DataFrame,
  type Predicate,
  type Row,
  type RowOptions,
  type Value,
} from "headrace";
import { events, hosts, same, untyped, type Event, type Host } from "./support.js";

declare const name: string;
same<DataFrame>()(events.select("anything", name, [name]));
same<DataFrame>()(events.drop(name));
events.filter(col("anything").eq("text")).filter(col(name).isIn(1, "a", [2n, new Date()]));

let column = col("a");
column = col("b");
let predicate = col("a").eq(1);
predicate = predicate.and(column.startsWith("x")).not();
export const predicates: Predicate[] = [predicate, col("c").isNull()];
export const columns: ColumnRef[] = [column, col("c")];
events.filter(predicates.reduce((all, next) => all.and(next)));
declare const op: "eq" | "lt" | "isIn" | "contains";
untyped.filter(col(name)[op]("x"));

let df = untyped;
df = df.filter(predicate).select("a.b", name).limit(1);
export const wider: DataFrame<{ src: string }> = events;
export const any: DataFrame<object>[] = [events, hosts, df, events.select("src")];
export const plain: DataFrame = events.select("src", "dpt");
export const narrowed = any[0] as DataFrame<Event>;
export const cast = untyped as unknown as DataFrame<Host>;
export const iterable: AsyncIterable<Event> = events;
quenya.getDsl(events);

export function collectAll<R extends object>(frame: DataFrame<R>): Promise<R[]> {
  return frame.filter(predicate).limit(5).collect({ longs: "number" });
}
export function streamAll<R extends object>(frame: DataFrame<R>): AsyncGenerator<R> {
  return frame.rows({ longs: "number" });
}
export function pick<R extends object, Key extends keyof R & string>(
  frame: DataFrame<R>,
  key: Key,
): DataFrame<Pick<R, Key>> {
  return frame.select(key);
}

type RowOf<Frame> = Frame extends DataFrame<infer R> ? R : never;
same<Event>()(null as unknown as RowOf<typeof events>);
declare const options: RowOptions;
same<Event[]>()(await events.collect(options));
same<Row[]>()(await untyped.collect({ longs: "number" }));
same<Promise<Event[]>>()(null as unknown as ReturnType<(typeof events)["collect"]>);
declare const either: DataFrame<Event> | DataFrame<Host>;
await either.filter(predicate).limit(1).collect();
await either.collect({ longs: "number" });

// A library's declarations must be able to name what it exports.
export const isSsh = col("dpt").eq(22).or(col("act").isNull());
export const port = col("dpt");
export const sources = events.select("src").filter(isSsh);

// Rows that the option `longs` has nothing to change in.
export const cell: Value = (await untyped.select("a").collect({ longs: "number" }))[0].a;
type Address = string & { brand: "address" };
declare const branded: DataFrame<{ src: Address; out: bigint }>;
same<Address>()((await branded.collect({ longs: "number" }))[0].src);
export function valuesOf<V>(frame: DataFrame<{ values: V[] }>): Promise<{ values: V[] }[]> {
  return frame.collect({ longs: "number" });
}

type Json = string | Json[] | { [key: string]: Json };
type Tree = { value: number; json: Json } & { [Key in "a" | "b" | "c" | "d" | "e" | "f" | "g" | "h"]: Tree | null };
declare const trees: DataFrame<Tree>;
same<Tree[]>()(await trees.filter(col("value").eq(1)).collect({ longs: "number" }));
trees.select("value", "a.b.value");
