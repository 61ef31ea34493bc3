// Flattens ASN.1 call records to CSV on standard output.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { col, quenya, read } from "headrace";

const data = join(import.meta.dirname, "../data");

const events = await read.option("schemaFilePath", join(data, "calls.asn")).asn1(join(data, "calls.ber"));
const dsl = quenya.compile(await readFile(join(data, "charges.quenya"), "utf8"));
const charges = quenya.execute(dsl, events.filter(col("call").isNotNull()));
await pipeline(charges.write.format("csv").option("header", true).stream(), process.stdout);
