import { once } from "node:events";
import { inspect } from "node:util";
import { printable } from "@headrace/core";

/** Node shows only two causes by default, and a plugin's own may lie below ours. */
const CAUSE_DEPTH = 8;

const terminalText = new TextDecoder();

/** Writes to standard output, and waits while its reader lags. A terminal gets no control character but line breaks. */
export async function writeOut(chunk: string | Uint8Array): Promise<void> {
  if (process.stdout.isTTY && typeof chunk !== "string")
    chunk = terminalText.decode(chunk, { stream: true }).replace(/[^\n\t]+/g, printable);
  if (!process.stdout.write(chunk)) await once(process.stdout, "drain");
}

export function describeError(error: unknown): string {
  const { message, code } = error as NodeJS.ErrnoException;
  // Only a syntax error has lines of its own: the text, and a caret under it.
  const lines = code === "SYNTAX_ERROR" ? message.split("\n") : [String(message ?? error)];
  return `headrace: ${lines.map(printable).join("\n")}`;
}

/** An error with its stack and causes, whose messages may quote data. */
export function debugText(error: unknown): string {
  return inspect(error, { depth: CAUSE_DEPTH }).replace(/[^\n]+/g, printable);
}
