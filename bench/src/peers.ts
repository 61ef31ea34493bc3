// Other people's readers. Each is installed and built the first time that it is measured.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { cached } from "./files.js";

export const PEERS = join(import.meta.dirname, "../peers");
export const RECORDS_SCHEMA = join(import.meta.dirname, "../data/records.asn");

export function run(command: string, args: readonly string[], cwd?: string): void {
  execFileSync(command, args, { cwd, stdio: ["ignore", "ignore", "pipe"], maxBuffer: 1 << 28 });
}

export function debianPackages(...names: string[]): void {
  if (spawnSync("dpkg", ["-s", ...names], { stdio: "ignore" }).status === 0) return;
  run("apt-get", ["update"]);
  run("apt-get", ["install", "--yes", "--no-install-recommends", ...names]);
}

/** A directory in the cache, filled by `build`. */
export function built(name: string, build: (directory: string) => void): Promise<string> {
  return cached(name, (directory) => {
    mkdirSync(directory);
    build(directory);
  });
}

export async function asn1c(): Promise<string[]> {
  const directory = await built("asn1c", (cwd) => {
    debianPackages("asn1c", "gcc");
    run("asn1c", ["-fcompound-names", RECORDS_SCHEMA], cwd);
    const sources = readdirSync(cwd).filter((name) => name.endsWith(".c") && name !== "converter-sample.c");
    run("gcc", ["-O2", "-w", "-I.", "-o", "decode", join(PEERS, "asn1c/main.c"), ...sources], cwd);
  });
  return [join(directory, "decode")];
}
