import { statSync } from "node:fs";
import { col, createContext, quenya } from "headrace";
import { cached, scaled, tenfold } from "../files.js";
import { measure } from "../measure.js";
import { RECORDS_SCHEMA } from "../peers.js";
import { atLeast, scaling, rate, speedup } from "../report.js";
import { berFile } from "./asn1.js";

/** A million sessions with only the fields that the program uses, as Arrow, so that reading them costs little. */
function sessionsFile(): Promise<string> {
  return cached("sessions.arrow", async (path) => {
    const context = createContext();
    const records = await context.read
      .options({ schemaFilePath: RECORDS_SCHEMA, mainTag: "Record" })
      .asn1(await tenfold("records-x10", await berFile()));
    const fields = quenya.compile(
      ["servedIMSI", "accessPoint", "duration", "usage"].map((name) => `session.${name}$${name}`).join("\n"),
    );
    await quenya
      .execute(fields, records.filter(col("session").isNotNull()))
      .limit(scaled(1e6))
      .write.format("arrow")
      .option("singleFile", true)
      .save(path);
    await context.close();
  });
}

export async function prepare(): Promise<{ path: string; tenTimes: string }> {
  const path = await sessionsFile();
  return { path, tenTimes: await tenfold("sessions-x10", path) };
}

export default async function flatten(): Promise<void> {
  const { path, tenTimes } = await prepare();
  const { size } = statSync(path);
  const ours = rate("Quenya, a million nested records", size, measure(["quenya", "flatten", path], 3));
  const theirs = rate("`collect`, then `flatMap`", size, measure(["quenya", "flatMap", path], 1));
  atLeast("Quenya / flatMap", speedup(ours, theirs), 3);
  scaling("Quenya", measure(["quenya", "flatten", path], 1), measure(["quenya", "flatten", tenTimes], 1));
}
