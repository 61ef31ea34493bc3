import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const ENVIRONMENT = join(import.meta.dirname, "../../.cache/venv");
const REQUIREMENTS = join(import.meta.dirname, "requirements.txt");

/** The interpreter of a virtual environment that holds the pinned packages. It is made on first use. */
export function python() {
  const interpreter = join(ENVIRONMENT, "bin/python");
  const stamp = join(ENVIRONMENT, "requirements.txt");
  if (!existsSync(stamp) || !readFileSync(stamp).equals(readFileSync(REQUIREMENTS))) {
    execFileSync("python3", ["-m", "venv", ENVIRONMENT], { stdio: "inherit" });
    execFileSync(interpreter, ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", REQUIREMENTS], {
      stdio: "inherit",
    });
    writeFileSync(stamp, readFileSync(REQUIREMENTS));
  }
  return interpreter;
}

/** Runs a script from this directory, and parses what it prints as JSON. */
export function runPython(script, ...args) {
  return JSON.parse(
    execFileSync(python(), [join(import.meta.dirname, script), ...args], {
      maxBuffer: 1 << 28,
      stdio: ["ignore", "pipe", "inherit"],
    }),
  );
}
