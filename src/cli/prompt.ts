import { readFile, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";

import type { ContextFlags } from "./flags.js";
import { describeError } from "./output.js";
import { withSession, type Session } from "./session.js";

const HISTORY_LINES = 1000;
/** Lines that may hold a secret are not remembered. */
const SECRET = /password|token|secret|authorization|:\/\/[^/\s]*@/i;

/** Runs each statement that the user ends with a semicolon. Ctrl-C stops a query, and Ctrl-D leaves. */
export async function prompt(
  flags: ContextFlags,
  run: (text: string, session: Session) => Promise<void>,
): Promise<void> {
  const { createInterface } = await import("node:readline");
  const file = process.env.HEADRACE_HISTORY ?? join(homedir(), ".headrace_history");
  let history = (await readFile(file, "utf8").catch(() => "")).split("\n").filter(Boolean).reverse();

  async function converse(session: Session): Promise<void> {
    const { stdin: input, stdout: output } = process;
    const lines = createInterface({ input, output, history, historySize: HISTORY_LINES, prompt: "sql> " });
    let text = "";
    let running: AbortController | undefined;
    let closed = false;
    const ask = (): void => {
      lines.setPrompt(text ? "...> " : "sql> ");
      if (!closed) lines.prompt();
    };
    lines.on("history", (entries) => (history = entries)).on("close", () => (closed = true));
    lines.on("SIGINT", () => {
      if (running) return running.abort();
      text = "";
      lines.write(null, { ctrl: true, name: "u" });
      ask();
    });
    session.signal.addEventListener("abort", () => (running?.abort(), lines.close()));
    console.log("End each statement with a semicolon. Ctrl-D leaves.");
    ask();
    for await (const line of lines) {
      if (!text && /^\s*(exit|quit);?\s*$/i.test(line)) break;
      if (text || line.trim()) text += `${line}\n`;
      if (/;\s*$/.test(text)) {
        running = new AbortController();
        await run(text, { ...session, signal: running.signal }).catch((error) => console.error(describeError(error)));
        [text, running] = ["", undefined];
      }
      ask();
    }
    lines.close();
  }

  await withSession(flags, converse, { progress: false, warnAtOnce: true });
  const kept = history.filter((line) => !SECRET.test(line)).reverse();
  await writeFile(file, `${kept.join("\n")}\n`, { mode: 0o600 }).catch((error) => console.error(describeError(error)));
}
