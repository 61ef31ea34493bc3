// Writes CEF events to HDFS as CSV, lists the folder, and reads some back. `npm run hdfs` starts a cluster for it.
import { join } from "node:path";
import { col, read } from "headrace";

const [url] = process.argv.slice(2);
if (!url) throw new Error("Give a folder to write, such as webhdfs://localhost:9870/demo.");

const events = await read.cef(join(import.meta.dirname, "../data/firewall.cef"));
await events
  .select("rt", "src", "dpt", "act")
  .write.format("webhdfs")
  .option("header", true)
  .partitionBy("act")
  .mode("overwrite")
  .save(url);

await (await read.format("webhdfs").option("output", "LIST").load(url)).show();

const stored = await read.format("webhdfs").option("header", true).option("inferSchema", true).load(url);
await stored.filter(col("act").eq("deny")).show();
