import { printable, type DataFrame } from "@headrace/core";
import { writeOut } from "./output.js";

interface Entry {
  readonly Name: string;
  readonly "File Size": bigint;
  readonly Directory: boolean;
  readonly Modified: Date | null;
}

/** Prints a detailed listing of the format `webhdfs`, which works on any store. */
export async function printListing(df: DataFrame<object>, signal: AbortSignal): Promise<void> {
  for await (const entry of (df as DataFrame<Entry>).rows({ signal })) {
    const modified = entry.Modified?.toISOString().replace(/\.\d+/, "") ?? "";
    await writeOut(
      `${String(entry["File Size"]).padStart(14)}  ${modified.padEnd(20)}  ${printable(entry.Name)}${entry.Directory ? "/" : ""}\n`,
    );
  }
}
