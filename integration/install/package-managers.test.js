// Each package manager installs the tarball, and asks no registry for the packages that are inside it.
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { example } from "../../test/command.js";
import { folder } from "../../test/support.js";
import { command, emptyProject, tarball } from "./project.js";
import { scopeRegistry } from "./registry.js";
import { run } from "./shell.js";
import { tool, VERSIONS } from "./tools.js";

const MANAGERS = [
  { version: VERSIONS.npm10, fromLockFile: ["ci"] },
  { version: VERSIONS.npm11, fromLockFile: ["ci", "--omit=dev"] },
  { version: VERSIONS.pnpm, fromLockFile: ["install", "--frozen-lockfile"] },
  { version: VERSIONS.yarn, fromLockFile: ["install", "--frozen-lockfile"] },
  { version: VERSIONS.bun, fromLockFile: ["install", "--frozen-lockfile"] },
];
const PROGRAM = `
  import { createContext } from "headrace";
  const df = await createContext({ workers: 2, splitSize: 64 }).read.cef("firewall.cef");
  console.log((await df.collect()).length, /worker threads/.test(df.explain()));`;

for (const { version, fromLockFile } of MANAGERS) {
  describe(`the tarball, installed by ${version}`, function () {
    this.timeout(600_000);
    const project = emptyProject();
    const manager = async (...args) => run(project, await tool(version), ...args);

    async function expectToWork() {
      expect(await run(project, "node", "--input-type=module", "--eval", PROGRAM)).to.equal("6 true\n");
      const query = "SELECT count(*) AS n FROM cef.`firewall.cef` WHERE dpt = 22";
      expect(await command(project, "sql", "--to", "jsonl", query)).to.equal('{"n":3}\n');
    }

    before(async () => {
      cpSync(example("firewall.cef"), join(project, "firewall.cef"));
      // yarn has a registry of its own, and would keep a copy of each tarball for good.
      const registry = (await run(project, "npm", "config", "get", "registry")).trim();
      writeFileSync(join(project, ".yarnrc"), `registry "${registry}"\ncache-folder "${folder()}"\n`);
    });

    it("runs a program and the command", async () => {
      cpSync(await tarball("headrace"), join(project, "headrace.tgz"));
      await manager("add", "./headrace.tgz");
      await expectToWork();
    });

    it("still does after an install from the lock file, and after another package is added", async () => {
      await run(project, "rm", "-r", "node_modules");
      await manager(...fromLockFile);
      await manager("add", VERSIONS.tsyringe);
      await expectToWork();
    });

    it("would have been heard, had it asked for our scope", async () => {
      await manager("add", "@headrace/core").catch(() => undefined);
      expect(scopeRegistry.takeRequests().join()).to.match(/@headrace(%2f|\/)core/i);
    });
  });
}
