import { CommanderError } from "commander";
import { debugText, describeError } from "./output.js";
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
    console.error(process.env.HEADRACE_DEBUG ? debugText(error) : describeError(error));
    process.exitCode = (error as NodeJS.ErrnoException).code === "CANCELLED" ? 130 : 1;
  }
}
