// The tools that Headrace is tried with. Each is installed by itself, apart from the repository's own dependencies.
import { join } from "node:path";
import { emptyProject } from "./project.js";
import { install } from "./shell.js";

export const VERSIONS = {
  npm10: "npm@10.8.2",
  npm11: "npm@11.19.1",
  pnpm: "pnpm@10.34.10",
  yarn: "yarn@1.22.22",
  bun: "bun@1.5.0",
  esbuild: "esbuild@0.28.2",
  jest29: "jest@29.7.0",
  jest30: "jest@30.5.2",
  flechette: "@uwdata/flechette@2.8.1",
  vitest: "vitest@4.1.12",
  typescript5: "typescript@5.9.3",
  typescript6: "typescript@6.0.3",
  nodeTypes: "@types/node@20.19.43",
  tsyringe: "tsyringe@4.10.0",
  // The oldest that we support, then the latest of the later lines.
  node20: "node@20.19.0",
  node22: "node@22.23.3",
  node24: "node@24.21.0",
};

const installed = new Map();

/** The path of a command of a package, which is installed if need be. */
export async function tool(version, name = version.split("@")[0]) {
  if (!installed.has(version)) {
    const cwd = emptyProject();
    installed.set(
      version,
      install(cwd, version).then(() => cwd),
    );
  }
  return join(await installed.get(version), "node_modules/.bin", name);
}
