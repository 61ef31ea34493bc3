// Other people's readers and writers. Each is installed and built the first time that it is measured.
// A peer is a command that takes a file's path last, and prints what it found as JSON.
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { CACHE, ensure } from "./files.js";

export type Command = readonly string[];

const PEERS = join(import.meta.dirname, "../peers");
export const RECORDS_SCHEMA = join(import.meta.dirname, "../data/records.asn");
export const REPORTS_SCHEMA = join(import.meta.dirname, "../data/reports.asn");

function run(command: string, args: readonly string[], cwd?: string, env?: NodeJS.ProcessEnv): string {
  return execFileSync(command, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
}

function debianPackages(...names: string[]): void {
  if (spawnSync("dpkg", ["-s", ...names], { stdio: "ignore" }).status === 0) return;
  run("apt-get", ["update"]);
  run("apt-get", ["install", "--yes", "--no-install-recommends", ...names]);
}

/** A directory in the cache, filled by `build`. */
function built(name: string, build: (directory: string) => void): Promise<string> {
  return ensure(join(CACHE, name), (directory) => {
    console.error(`  building ${name}`);
    mkdirSync(directory);
    build(directory);
  });
}

/** Building it takes minutes, and cargo 1.95 or later. Without cargo on the PATH there is no such peer. */
export async function vrl(): Promise<Command | undefined> {
  if (!existsSync(join(CACHE, "vrl")) && spawnSync("cargo", ["--version"]).error) return undefined;
  const directory = await built("vrl", (cwd) => {
    cpSync(join(PEERS, "vrl"), cwd, { recursive: true });
    const { packages }: { packages: { name: string; manifest_path: string }[] } = JSON.parse(
      run("cargo", ["metadata", "--format-version=1", "--filter-platform=host-tuple"], cwd),
    );
    const crate = dirname(packages.find(({ name }) => name === "vrl")!.manifest_path);
    run("cargo", ["install", "--locked", "--path=.", "--root=."], cwd, {
      PARSE_CEF_SOURCE: join(crate, "src/stdlib/parse_cef.rs"),
    });
  });
  return [join(directory, "bin/parse-cef")];
}

export async function liblognorm(): Promise<Command> {
  const directory = await built("liblognorm", (cwd) => {
    debianPackages("liblognorm-dev", "gcc");
    const libraries = ["-I/usr/include/libfastjson", "-llognorm", "-lfastjson"];
    run("gcc", ["-O2", "-o", "parse", join(PEERS, "liblognorm/main.c"), ...libraries], cwd);
  });
  return [join(directory, "parse"), join(PEERS, "liblognorm/cef.rulebase")];
}

async function withAsn1c(name: string, schema: string, main: string, ...flags: string[]): Promise<Command> {
  const directory = await built(name, (cwd) => {
    debianPackages("asn1c", "gcc");
    run("asn1c", ["-fcompound-names", ...flags, schema], cwd);
    const sources = readdirSync(cwd).filter((file) => file.endsWith(".c") && file !== "converter-sample.c");
    run("gcc", ["-O2", "-w", "-I.", "-o", "decode", join(PEERS, "asn1c", main), ...sources], cwd);
  });
  return [join(directory, "decode")];
}

export const asn1c = (): Promise<Command> => withAsn1c("asn1c", RECORDS_SCHEMA, "main.c");
export const asn1cForPer = (): Promise<Command> => withAsn1c("asn1c-per", REPORTS_SCHEMA, "per.c", "-gen-PER");

export async function erlang(): Promise<Command> {
  const directory = await built("erlang", (cwd) => {
    debianPackages("erlang-base", "erlang-asn1");
    // The file must be named as its module is.
    copyFileSync(RECORDS_SCHEMA, join(cwd, "Records.asn"));
    run("erlc", ["-bber", "+undec_rest", "Records.asn"], cwd);
    run("erlc", ["-I.", join(PEERS, "erlang/decode.erl")], cwd);
  });
  return ["erl", "+S", "1", "-noshell", "-pa", directory, "-run", "decode", "main"];
}

/** A script in a folder of peers, with an environment that has that folder's requirements. */
async function python(folder: string, script: string, ...args: string[]): Promise<Command> {
  const requirements = join(PEERS, folder, "requirements.txt");
  const version = createHash("sha256").update(readFileSync(requirements)).digest("hex").slice(0, 8);
  const directory = await built(`${folder}-${version}`, (cwd) => {
    run("python3", ["-m", "venv", cwd]);
    run(join(cwd, "bin/python"), ["-m", "pip", "install", "-r", requirements]);
  });
  return [join(directory, "bin/python"), join(PEERS, folder, script), ...args];
}

export const pycef = (): Promise<Command> => python("python", "scan_cef.py");
export const asn1tools = (): Promise<Command> => python("python", "scan_ber.py", RECORDS_SCHEMA);
export const pycrate = (): Promise<Command> => python("python", "scan_per.py", REPORTS_SCHEMA);
/** pyarrow, Polars and DuckDB. The script describes its commands. */
export const nativeFormats = (): Promise<Command> => python("formats", "formats.py");
