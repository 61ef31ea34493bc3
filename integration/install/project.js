// Projects in empty folders outside the checkout, and the tarballs that they install.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { folder } from "../../test/support.js";
import { ROOT } from "../../test/typescript.js";
import { scopeRegistry } from "./registry.js";
import { install, run } from "./shell.js";

const manifest = (path) => JSON.parse(readFileSync(join(ROOT, path, "package.json"), "utf8"));
export const PACKAGES = [".", ...readdirSync(join(ROOT, "packages")).map((name) => `packages/${name}`)].map(manifest);

const tarballs = folder();

/** Work that several test files need, done for the first that asks. */
function once(work) {
  let result;
  return () => (result ??= work());
}

const pack = once(() => run(ROOT, "npm", "run", "pack", "--", "--pack-destination", tarballs));

export async function tarball(name) {
  await pack();
  const { version } = PACKAGES.find((found) => found.name === name);
  return join(tarballs, `${name.replace("@", "").replace("/", "-")}-${version}.tgz`);
}

export function emptyProject() {
  return folder({ "package.json": '{ "private": true }', ".npmrc": scopeRegistry.setting });
}

/** A project with `headrace` from its tarball, and these packages. */
export async function projectWith(...packages) {
  const cwd = emptyProject();
  await install(cwd, await tarball("headrace"), ...packages);
  return cwd;
}

export const command = (cwd, ...args) => run(cwd, join(cwd, "node_modules/.bin/headrace"), ...args);

/** The package that `headrace new-source mill` writes, built and packed. */
export const scaffold = once(async () => {
  const project = await projectWith();
  const source = join(project, "mill");
  await command(project, "new-source", "mill");
  await install(source);
  await run(source, "npm", "pack");
  return { source, tarball: join(source, "headrace-source-mill-0.1.0.tgz") };
});

export const fixture = (name, entry = "headrace") =>
  readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8").replace("ENTRY", entry);

/** Copies files of fixtures/ into a project, where they import from `entry`. */
export function addFixtures(cwd, names, entry) {
  for (const name of names) writeFileSync(join(cwd, name), fixture(name, entry));
}
