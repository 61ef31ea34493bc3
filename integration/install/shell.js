import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { scopeRegistry } from "./registry.js";

/** What `npm run` adds to the environment would point each npm below at this checkout. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix|command)/.test(name)),
);
env.PATH = env.PATH.split(":")
  .filter((folder) => !folder.includes("node_modules"))
  .join(":");

/** Runs a program and returns its output. If it fails, so does this, with all that it printed. */
export async function run(cwd, program, ...args) {
  try {
    return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 1 << 26 })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

export const install = (cwd, ...args) =>
  run(cwd, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", `--${scopeRegistry.setting}`, ...args);
