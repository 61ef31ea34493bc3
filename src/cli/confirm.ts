import { printable } from "@headrace/core";

const MAX_LISTED = 20;

/** Lists what an overwrite would delete besides earlier output, and asks. Only `y` or `yes` goes ahead. */
export async function confirmOverwrite(paths: readonly string[], signal: AbortSignal): Promise<boolean> {
  const listed = paths.slice(0, MAX_LISTED).map((path) => `  ${printable(path)}`);
  const more = paths.length > MAX_LISTED ? [`  and ${paths.length - MAX_LISTED} more`] : [];
  console.error(
    ["headrace: the overwrite would also delete these, which no job wrote:", ...listed, ...more].join("\n"),
  );
  const { createInterface } = await import("node:readline");
  // The terminal edits the line itself, so Ctrl-C stays a signal.
  const lines = createInterface({ input: process.stdin, terminal: false, signal });
  process.stderr.write("Delete them? [y/N] ");
  try {
    for await (const line of lines) return /^\s*y(es)?\s*$/i.test(line);
    return false;
  } finally {
    lines.close();
  }
}
