import { col, createContext, type DataFrame, type Row, type Value } from "headrace";
import { events, hasRows, hosts, same, untyped, type Event } from "./support.js";

// @ts-expect-error The check itself can fail.
hasRows<{ src: number }>()(events.select("src"));
// @ts-expect-error So can this one.
same<string>()(1);

hasRows<Event>()(
  events
    .where(col("dpt").eq(22))
    .where("dpt = 22")
    .filter(col("src").eq(col("dst"))),
);
hasRows<Event>()(events.orderBy("rt", col("dpt").desc()).distinct().limit(1).select("*"));
events.where((row) => same<Event>()(row)).filter((row) => same<Event>()(row));
same<string[]>()(events.columns);

const two = events.select("src", "dpt");
hasRows<{ src: string; dpt: number }>()(two);
hasRows<{ src: string; ip: string | null }>()(events.select(col("src"), col("peer.ip").as("ip")));
hasRows<{ src: string; dpt: number; port: number }>()(two.select("*", col("dpt").as("port")));
hasRows<{ ip: string | null; hops: bigint[] | null }>()(events.select("peer.*"));
hasRows<{ src: string; port: number }>()(two.withColumnRenamed("dpt", "port"));
hasRows<{ src: string; dpt: number; low: boolean }>()(two.withColumn("low", "boolean", (row) => row.dpt < 1024));
hasRows<{ src: string; dpt: bigint | null }>()(two.withColumn("dpt", "long", (row) => row.dpt || null));
hasRows<{ src: string; dpt: number; all: (number | null)[] }>()(two.withColumn("all", "array<int>", () => [1]));
// @ts-expect-error A string is no int.
two.withColumn("n", "int", (row) => row.src);
// @ts-expect-error The column was not selected.
two.withColumn("n", "string", (row) => row.dst);

hasRows<{ src: string; act: "allow" | "deny"; count: bigint }>()(events.groupBy("src", "act").count());
hasRows<{ "peer.ip": string | null; count: bigint }>()(events.groupBy("peer.ip").count());
hasRows<{ n: bigint; bytes: bigint | null; mean: number | null; last: Date | null }>()(
  events.groupBy().agg({ n: col("*").count(), bytes: col("out").sum(), mean: col("dpt").avg(), last: col("rt").max() }),
);

hasRows<{ src: string; dpt: number; owner: string | null }>()(two.union(hosts));
hasRows<{ src: string; dpt: number; owner: string; dpt_1: number }>()(two.join(hosts, "src"));
hasRows<{ src: string; dpt: number; owner: string | null }>()(two.join(hosts, ["src", "dpt"], "left"));
hasRows<{ src: string; dpt: number | null; owner: string; dpt_1: number }>()(two.join(hosts, "src", "right"));
hasRows<{ src: string; dpt: number }>()(two.join(hosts, "src", "anti"));
hasRows<{ src: string; dpt: number; src_1: string; owner: string; dpt_1: number }>()(
  two.join(hosts, col("src").eq(col("owner"))),
);

same<Event | undefined>()(await events.first());
same<Event[]>()(await events.take(2));
const longs = events.select("rt", "out", "peer");
type AsNumbers = { rt: Date; out: number | null; peer: { ip: string; hops: number[] } | null };
same<AsNumbers[]>()(await longs.collect({ longs: "number" }));
same<AsNumbers[]>()(await longs.take(1, { longs: "number", signal: AbortSignal.abort() }));
same<AsNumbers | undefined>()(await longs.first({ longs: "number" }));
for await (const row of longs.rows({ longs: "number" })) same<AsNumbers>()(row);
same<{ rt: string; out: string | null; peer: { ip: string; hops: string[] } | null }[]>()(
  await longs.collect({ json: true }),
);
same<{ out: number | null }[]>()(await events.select("out").collect({ json: true, longs: "number" }));
hasRows<{ n: bigint }>()(await events.sql<{ n: bigint }>("SELECT count(*) AS n FROM self"));

// Without a row type any name will do, and any cell is a Value.
hasRows<Row>()(untyped.select("*").withColumnRenamed("a", "b").join(hosts, "src").union(events).orderBy("c"));
hasRows<Row>()(untyped.withColumn("a", "string", (row) => row.b));
hasRows<{ a: Value; count: bigint }>()(untyped.groupBy("a").count());
same<Row[]>()(await untyped.collect({ longs: "number" }));
declare const names: string[];
hasRows<Event>()(events.orderBy(names).orderBy(...names));
same<Value>()(
  (
    await events
      .groupBy(...names)
      .count()
      .collect()
  )[0].anything,
);
events.withColumnRenamed(names[0], names[1]).join(hosts, names);

await using context = createContext();
await context.createDataFrame([], { type: "struct", fields: [{ name: "a", type: "integer" }] }).write.csv("out");
// @ts-expect-error There is no such format to write.
await events.write.nothing("out");
context.read.format("cef").option("corruptRecordColumnName", null);

// A library's declarations must be able to name what it exports.
export const groups = two.withColumnRenamed("dpt", "port").join(hosts, "src").union(events).groupBy("src");
export const totals = groups
  .agg({ n: col("port").sum() })
  .withColumn("x", "int", () => 1)
  .collect({ json: true });
export const parts = [col("a").as("b"), col("a").desc(), col("a").sum()];

same<Value>()((await untyped.groupBy("a").count().take(3, { longs: "number" }))[0].a);
declare const odd: DataFrame<{ map: Record<string, bigint>; any: unknown; maybe?: bigint; list: Chain }>;
type Chain = { id: bigint; next: Chain[] };
const [converted] = await odd.collect({ longs: "number" });
same<number>()(converted.map.key + converted.list.next[0].id + (converted.maybe ?? 0));
declare const flag: boolean;
same<Date | string>()((await longs.collect({ json: flag }))[0].rt);

hasRows<Row>()(two.withColumn(names[0], "int", () => 1));
same<number>()((await two.join(two, "src").join(two, "src").collect())[0].dpt_2);
export const both = <R extends object>(one: DataFrame<R>, other: DataFrame<R>): DataFrame<R> => one.union(other);

declare const ten: ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"];
untyped.select(col("a").as("b"), ...ten, ...ten, ...ten, ...ten, ...ten, ...ten);
