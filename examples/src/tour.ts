// What `npm start` runs: a few reads of the files in examples/data.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { col, quenya, read, sql } from "headrace";

const data = join(import.meta.dirname, "../data");

console.log("CEF logs from three vendors, with typed columns:\n");
const events = await read.format("cef").option("pivotFields", true).load(join(data, "firewall.cef"));
await events.select("rt", "DeviceVendor", "Name", "src", "dpt", "Rule").show();

console.log("\nConnections to port 22:", await events.filter(col("dpt").eq(22)).count());

console.log("\nEvents by vendor, in SQL:\n");
events.createOrReplaceTempView("events");
await (await sql("SELECT DeviceVendor, count(*) AS n FROM events GROUP BY ALL ORDER BY ALL")).show();

console.log("\nASN.1 call records, with their schema parsed at run time:\n");
const calls = await read.format("asn1").option("schemaFilePath", join(data, "calls.asn")).load(join(data, "calls.ber"));
await calls.filter(col("call").isNotNull()).select("call.imsi", "call.called", "call.answered", "call.seconds").show();

console.log("\nTheir charges, flattened with Quenya:\n");
await quenya.execute(quenya.compile(await readFile(join(data, "charges.quenya"), "utf8")), calls).show();
