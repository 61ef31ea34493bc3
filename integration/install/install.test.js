// Installs the packages with npm as users do, into empty folders outside the checkout.
import { cpSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { example } from "../../test/command.js";
import { folder } from "../../test/support.js";
import { ROOT } from "../../test/typescript.js";
import { addFixtures, command, emptyProject, fixture, PACKAGES, scaffold, tarball } from "./project.js";
import { checkPythonPackage } from "./pyspark.js";
import { install, run } from "./shell.js";
import { VERSIONS } from "./tools.js";

const TOOLS = [VERSIONS.typescript6, VERSIONS.nodeTypes];
const TSC = "--strict --skipLibCheck --experimentalDecorators --module nodenext --target es2023 --types node".split(
  " ",
);

/** Puts the programs of fixtures/ in a project, importing from `entry`. */
function addPrograms(cwd, entry) {
  addFixtures(cwd, ["decoder.ts", "typed.mts"], entry);
  for (const name of ["esm.mts", "cjs.cts"]) writeFileSync(join(cwd, name), fixture("program.ts", entry));
  for (const name of ["firewall.cef", "calls.asn", "calls.ber"]) cpSync(example(name), join(cwd, name));
}

const compile = (cwd, ...files) => run(cwd, "node", "node_modules/typescript/bin/tsc", ...TSC, ...files);

async function checkPrograms(cwd) {
  await compile(cwd, "esm.mts", "cjs.cts", "decoder.ts");
  for (const [program, commonJs] of [
    ["esm.mjs", false],
    ["cjs.cjs", true],
  ]) {
    expect(JSON.parse(await run(cwd, "node", program))).to.eql({
      commonJs,
      ssh: ["203.0.113.9", "203.0.113.9", "192.0.2.201"],
      decoded: { vendor: "Penstock", onMainThread: false },
      levels: ["info", "warn", "info"],
      millOnThreads: true,
    });
  }
}

async function checkCommand(cwd) {
  expect(await command(cwd, "count", "-f", "mill", "node_modules/headrace-source-mill/samples/good.mill")).to.equal(
    "3\n",
  );
  expect(await command(cwd, "count", "-o", "schemaFilePath=calls.asn", "-f", "asn1", "calls.ber")).to.equal("4\n");
}

async function checkSql(headrace) {
  const query = "SELECT count(*) AS n FROM cef.`firewall.cef` WHERE dpt = 22";
  expect(await headrace("sql", "--to", "jsonl", query)).to.equal('{"n":3}\n');
}

/** A repository of the working tree as it stands, committed or not. */
async function snapshot() {
  const repository = folder();
  const files = await run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0").filter((name) => name && existsSync(join(ROOT, name))))
    cpSync(join(ROOT, file), join(repository, file));
  await run(repository, "git", "init");
  await run(repository, "git", "add", ".");
  await run(
    repository,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.invalid",
    "commit",
    "-m",
    "Snapshot",
  );
  return `git+${pathToFileURL(repository)}`;
}

describe("installation", function () {
  this.timeout(900_000);
  const [fromTarball, fromGit, fromParts] = [emptyProject(), emptyProject(), emptyProject()];
  let plugin;
  let installingFromGit;

  before(async () => {
    // This one builds everything afresh, so it goes on beside the other tests.
    installingFromGit = snapshot().then((url) => install(fromGit, url, ...TOOLS));
    installingFromGit.catch(() => undefined);
    await install(fromTarball, await tarball("headrace"), ...TOOLS);
    plugin = (await scaffold()).tarball;
  });

  after(() => installingFromGit.catch(() => undefined));

  describe("from the root tarball", () => {
    before(async () => {
      await install(fromTarball, plugin);
      addPrograms(fromTarball, "headrace");
    });

    it("holds no native binary", async () =>
      expect(await run(fromTarball, "tar", "-tzf", await tarball("headrace")))
        .to.include("kernel.wasm")
        .and.not.match(/@duckdb|\.node$/m));
    it("holds the examples as sources, with their samples", async () => {
      const tracked = await run(ROOT, "git", "ls-files", "--cached", "--others", "--exclude-standard", "examples");
      const packed = await run(join(fromTarball, "node_modules/headrace"), "find", "examples", "-type", "f");
      // The `exports` of a package.json within a package would confuse some bundlers.
      const wanted = tracked.split("\n").filter((path) => !path.endsWith("package.json"));
      expect(packed.split("\n")).to.have.members(wanted);
    });
    it("scaffolds a plugin that passes its tests", async () =>
      expect(await run((await scaffold()).source, "npm", "test")).to.include("12 passing"));
    it("runs strict TypeScript, by import and by require", () => checkPrograms(fromTarball));
    it("runs the command", () => checkCommand(fromTarball));
    it("runs SQL", () => checkSql((...args) => command(fromTarball, ...args)));
    it("installs the Python package as documented", () => checkPythonPackage(fromTarball));

    it("runs SQL when installed globally", async () => {
      const prefix = folder();
      await install(prefix, "--global", "--prefix", prefix, await tarball("headrace"));
      await checkSql((...args) => run(fromTarball, join(prefix, "bin/headrace"), ...args));
    });

    it("works with second copies of core and tsyringe, and then has the plugin's types", async () => {
      await install(fromTarball, await tarball("@headrace/core"), VERSIONS.tsyringe);
      await compile(fromTarball, "typed.mts");
      expect(await run(fromTarball, "node", "typed.mjs")).to.equal("3\n");
      await checkCommand(fromTarball);
    });
  });

  describe("from the tarballs of core and one source", () => {
    it("runs strict TypeScript, by import and by require", async () => {
      await install(
        fromParts,
        await tarball("@headrace/core"),
        await tarball("@headrace/source-cef"),
        plugin,
        ...TOOLS,
      );
      expect(readdirSync(join(fromParts, "node_modules/@headrace"))).to.eql(["core", "source-cef"]);
      addPrograms(fromParts, "@headrace/core");
      await checkPrograms(fromParts);
    });
  });

  describe("each tarball", () => {
    const bin = (name) => join(ROOT, "node_modules/.bin", name);
    for (const { name } of PACKAGES) {
      it(`${name} passes publint and arethetypeswrong`, async () => {
        await run(fromTarball, bin("publint"), "run", "--strict", await tarball(name));
        await run(fromTarball, bin("attw"), "--profile", "esm-only", "--no-definitely-typed", await tarball(name));
      });
    }
  });

  describe("from a git URL", () => {
    before(async () => {
      await installingFromGit;
      await install(fromGit, plugin);
      addPrograms(fromGit, "headrace");
    });

    it("runs strict TypeScript, by import and by require", () => checkPrograms(fromGit));
    it("runs the command", () => checkCommand(fromGit));
    it("runs SQL", () => checkSql((...args) => command(fromGit, ...args)));
    it("installs the Python package as documented", () => checkPythonPackage(fromGit));
  });
});
