import { printable } from "@headrace/core";
import { CommanderError } from "commander";
import { createProgram } from "./program.js";

// A reader that has had enough, such as `head`, is no error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") console.error(`headrace: cannot write to standard output: ${error.message}`);
  process.exit(error.code === "EPIPE" ? 0 : 1);
});

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode && 2;
  else {
    const { message, code } = error as NodeJS.ErrnoException;
    // Only a syntax error has lines of its own: the text, and a caret under it.
    const lines = code === "SYNTAX_ERROR" ? message.split("\n") : [String(message ?? error)];
    console.error(process.env.HEADRACE_DEBUG ? error : `headrace: ${lines.map(printable).join("\n")}`);
    process.exitCode = code === "CANCELLED" ? 130 : 1;
  }
}
