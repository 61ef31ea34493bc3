import { col, quenya, type DataFrame } from "headrace";
import { events, hasRows, hosts, type Event } from "./support.js";

const df = events.strict();

df.where(col("dpt").eq(22).and(col("act").isIn("allow", "deny")).or(col("peer.ip").startsWith("10.")).not());
df.where(col("out").gt(1).and(col("rt").between("2024-03-17", new Date())).and(col("peer").isNull()));
df.filter(
  col("src")
    .eq(col("dst"))
    .and(col("dpt").lt(col("out")))
    .and(df.col("act").gt("b")),
);
df.orderBy("rt", col("peer.ip").desc(), col("dpt")).drop("rt").join(hosts, "src").select("owner", "dpt_1");
df.join(hosts, col("dst").eq(col("src_1")));
df.groupBy("src")
  .agg({ n: col("*").count(), bytes: col("out").sum() })
  .where(col("bytes").gt(0))
  .orderBy("n");
hasRows<{ src: string; "peer.ip": string | null }>()(df.select("src", "peer.ip"));

export const asUsual: DataFrame<Event> = df;
quenya.getDsl(df);

// @ts-expect-error A wrong column.
df.select("dtp");
// @ts-expect-error A wrong field.
df.select("src", "peer.port");
// @ts-expect-error A wrong column behind an alias.
df.select("*", col("dtp").as("port"));
// @ts-expect-error A name that is not known until the program runs.
df.select(String(1));
// @ts-expect-error A wrong column.
df.drop("dtp");
// @ts-expect-error A wrong column.
df.col("dtp");
// @ts-expect-error A wrong column.
df.withColumnRenamed("dtp", "port");
// @ts-expect-error A wrong column.
df.orderBy("dtp");
// @ts-expect-error A wrong column in a sort key.
df.orderBy(col("dtp").desc());
// @ts-expect-error A wrong column.
df.groupBy("dtp");
// @ts-expect-error A wrong column in an aggregate.
df.groupBy("src").agg({ n: col("dtp").max() });
// @ts-expect-error Times have no sum.
df.groupBy("src").agg({ n: col("rt").sum() });
// @ts-expect-error Only one side has it.
df.join(hosts, "dst");
// @ts-expect-error A wrong column in a join's predicate.
df.join(hosts, col("src").eq(col("onwer")));
// @ts-expect-error A wrong column.
df.where(col("dtp").eq(22));
// @ts-expect-error The same under the other name.
df.filter(col("dtp").eq(22));
// @ts-expect-error A wrong column deep in a predicate.
df.where(col("dpt").eq(22).or(col("dtp").isNull().not()));
// @ts-expect-error Text for a number.
df.where(col("dpt").eq("ssh"));
// @ts-expect-error A number for text.
df.where(col("src").isIn([1, 2]));
// @ts-expect-error One end is wrong.
df.where(col("dpt").between(1, "9"));
// @ts-expect-error A word that the column never holds.
df.where(col("act").eq("dney"));
// @ts-expect-error A number is no text.
df.where(col("dpt").startsWith("2"));
// @ts-expect-error Columns of two types.
df.where(col("src").eq(col("dpt")));
// @ts-expect-error A wrong column as the operand.
df.where(col("src").eq(col("dts")));

const chained = df
  .select("src", "dpt", "rt")
  .drop("rt")
  .where("dpt > 0")
  .where((row) => row.dpt > 0)
  .filter(col("dpt").gt(0))
  .withColumnRenamed("dpt", "port")
  .withColumn("low", "boolean", () => true)
  .union(hosts)
  .join(hosts, "src", "semi")
  .distinct()
  .orderBy("port")
  .limit(1)
  .groupBy("port")
  .count();
chained.select("port", "count");
// @ts-expect-error It is still strict after every verb.
chained.select("src");
// @ts-expect-error And after a query.
(await df.sql<{ a: number }>("SELECT 1 AS a")).orderBy("b");

type Deep = { id: number; next: Deep | null };
declare const deep: DataFrame<Deep, never>;
deep.where(col("next.next.next.next.next.next.next.id").eq(1));
// @ts-expect-error A wrong field, however deep.
deep.orderBy("next.next.next.di");
// @ts-expect-error Text has no fields.
df.orderBy("src.length");
