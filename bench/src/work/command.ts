import { execFileSync } from "node:child_process";
import type { Outcome } from "../measure.js";

/** Runs a program that prints its outcome as JSON. */
export async function outcomeOf(command: string, ...args: string[]): Promise<Outcome> {
  return JSON.parse(execFileSync(command, args, { stdio: ["ignore", "pipe", "inherit"] }).toString());
}
