import { printable, type DataFrame } from "@headrace/core";
import { writeOut } from "./output.js";

interface DumpRow {
  readonly offset: bigint;
  readonly depth: number;
  readonly tag: string;
  readonly length: bigint | null;
  readonly name: string | null;
  readonly value: string | null;
}

/** Prints the rows of the format `asn1-dump` as an indented tree. */
export async function printDump(df: DataFrame<object>, signal: AbortSignal): Promise<void> {
  let text = "";
  try {
    for await (const { offset, depth, tag, length, name, value } of (df as DataFrame<DumpRow>).rows({ signal })) {
      const label = [tag, name, `(${length ?? "indefinite"})`, value].filter(Boolean).join(" ");
      text += `${String(offset).padStart(8)}  ${"  ".repeat(depth)}${printable(label)}\n`;
      if (text.length < 1 << 16) continue;
      await writeOut(text);
      text = "";
    }
  } finally {
    await writeOut(text);
  }
}
