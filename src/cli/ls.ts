import { printable, type DataFrame } from "@headrace/core";
import { writeOut } from "./output.js";

interface Entry {
  readonly Name: string;
  readonly Path: string;
  readonly "File Size": bigint;
  readonly Directory: boolean;
  readonly Modified: Date | null;
}

/** Prints a detailed listing of the format `webhdfs`, which works on any store. */
export async function printListing(
  df: DataFrame<object>,
  paths: readonly string[],
  signal: AbortSignal,
): Promise<void> {
  // Names alone would not say which directory an entry is in.
  const label = paths.length > 1 || /[*[{]/.test(paths[0]) ? "Path" : "Name";
  for await (const entry of (df as DataFrame<Entry>).rows({ signal })) {
    const modified = entry.Modified?.toISOString().replace(/\.\d+/, "") ?? "";
    await writeOut(
      `${String(entry["File Size"]).padStart(14)}  ${modified.padEnd(20)}  ${printable(entry[label])}${entry.Directory ? "/" : ""}\n`,
    );
  }
}
