import { existsSync } from "node:fs";
import { join } from "node:path";
import { createContext } from "@headrace/core";
import { expect } from "chai";
import { failure, file, folder, gather } from "../../../test/support.js";
import * as rivals from "./fixtures/rivals.js";

const RIVALS = import.meta.resolve("./fixtures/rivals.js");
const BUNDLED = [
  { kind: "provider", names: ["syslog", "rfc5424"] },
  { kind: "store", names: ["mem", "mema"] },
  { kind: "codec", names: ["pack"] },
].map((reference) => ({ ...reference, module: `${RIVALS}#bundled`, givesWay: true }));

describe("a plugin that gives way", () => {
  const start = process.cwd();
  const input = file("a\nb\n");
  let context;

  const open = (plugins = BUNDLED) => (context = createContext({ workers: 1, splitSize: 2, plugins }));
  const load = (format = "syslog", path = input) => context.read.format(format).load(path);
  const first = async (df) => (await (await df).collect())[0];
  const listed = () => context.formats().filter((name) => /^(syslog|rfc5424|mine)$/i.test(name));
  const onWorker = (owner) => ({ owner, line: "a", onMainThread: false });

  // Away from this checkout, whose packages declare formats of their own.
  beforeEach(() => {
    process.chdir(folder({ "package.json": "{}" }));
    open();
  });
  afterEach(() => (process.chdir(start), context.close()));

  it("serves a name that nobody else wants", async () => {
    expect(await first(load("SysLog"))).to.eql(onWorker("bundled"));
    expect(await context.givesWay("SysLog")).to.equal(true);
    expect(await context.givesWay("unknown")).to.equal(false);
  });

  for (const [how, plugin, onMainThread, formats] of [
    ["an object", rivals.user, true, ["syslog", "rfc5424"]],
    ["a module", `${RIVALS}#user`, false, ["syslog", "rfc5424"]],
    ["a name in another case", `${RIVALS}#userInCapitals`, false, ["SYSLOG", "rfc5424"]],
    ["an alias", `${RIVALS}#userByAlias`, false, ["Syslog", "mine", "rfc5424"]],
  ]) {
    it(`loses to ${how}, but keeps what it has loaded`, async () => {
      const earlier = await load();
      await context.register(plugin);
      const users = { owner: "user", line: "a", onMainThread };
      expect(await first(load())).to.eql(users);
      expect(await first(context.read.syslog(input))).to.eql(users);
      expect(await first(earlier)).to.eql(onWorker("bundled"));
      expect(listed()).to.eql(formats);
      expect((await context.describeFormat("syslog")).description).to.equal("user");
      expect(await context.givesWay("syslog")).to.equal(false);
    });
  }

  it("loses to a class", async () => {
    class Users {
      constructor() {
        Object.assign(this, rivals.user);
      }
      readPartition() {}
    }
    await context.register(Users);
    expect((await first(load())).owner).to.equal("user");
  });

  it("loses to a reference, whichever is listed first", async () => {
    const users = { kind: "provider", names: ["syslog"], module: `${RIVALS}#user` };
    for (const plugins of [BUNDLED.concat(users), [users].concat(BUNDLED)]) {
      await context.close();
      open(plugins);
      expect(await first(load())).to.eql(onWorker("user"));
    }
  });

  it("loses only once: a second rival is an error", async () => {
    await context.register(rivals.user);
    await failure(context.register(rivals.userInCapitals), "PLUGIN_FAILED", /already registered/);
  });

  it("reads and writes under the names that it has left", async () => {
    await context.register(`${RIVALS}#user`);
    const df = await load("rfc5424");
    const written = async (format) => Buffer.concat(await gather(df.write.format(format).stream())).toString();
    expect(await first(df)).to.eql(onWorker("bundled"));
    expect(await written("rfc5424")).to.match(/^(bundled\n)+$/);
    expect(await context.describeFormat("rfc5424")).to.deep.include({ name: "rfc5424", aliases: [] });
  });

  it("does not write in place of the user's, even rows that it has read", async () => {
    const earlier = await load();
    await context.register(`${RIVALS}#user`);
    expect(Buffer.concat(await gather(earlier.write.format("syslog").stream())).toString()).to.match(/^(user\n)+$/);
  });

  it("is asked last when a format is guessed", async () => {
    expect((await first(context.read.load(input))).owner).to.equal("bundled");
    await context.register(rivals.userApart);
    expect((await first(context.read.load(input))).owner).to.equal("user");
  });

  it("loses in SQL", async () => {
    await context.register(`${RIVALS}#user`);
    expect(await first(context.sql(`SELECT owner FROM syslog.\`${input}\``))).to.eql({ owner: "user" });
  });

  for (const [kind, plugin, path] of [
    ["store", "userStore", "mem://host/file"],
    ["codec", "userCodec", file("PACK")],
  ]) {
    for (const live of [false, true]) {
      it(`may be a ${kind}, and loses to ${live ? "an object" : "a module"}`, async () => {
        const earlier = await load("syslog", path);
        await context.register(live ? rivals[plugin] : `${RIVALS}#${plugin}`);
        expect(await first(load("syslog", path))).to.include({ line: "user", onMainThread: live });
        expect(await first(earlier)).to.include({ line: "bundled", onMainThread: false });
        expect((await first(load("syslog", "mema://host/file"))).line).to.equal("bundled");
      });
    }
  }

  describe("among packages", () => {
    const reexport = (name) => `export { ${name} as default } from "${RIVALS}";`;
    const declaring = (...formats) => ({ headrace: { apiVersion: 1, formats } });
    const manifest = (name, more) => JSON.stringify({ name, type: "module", exports: "./index.js", ...more });
    const installed = (name, more, code) => ({
      [`node_modules/${name}/package.json`]: manifest(name, more),
      [`node_modules/${name}/index.js`]: code,
    });
    const LEAVES_A_FILE = `import { writeFileSync } from "node:fs"; writeFileSync("imported", "");`;
    const OURS = installed(
      "ours",
      { headrace: { apiVersion: 1, formats: ["syslog"], givesWay: ["syslog"] } },
      `import { bundled } from "${RIVALS}"; export const syslog = bundled[0];`,
    );
    const THEIRS = installed("theirs", declaring("Syslog"), reexport("userByAlias"));

    function enter(files) {
      const dependencies = { ours: "*", theirs: "*", syslog: "*" };
      process.chdir(folder({ "package.json": JSON.stringify({ dependencies }), ...files }));
    }

    for (const [what, files] of Object.entries({
      "a package that declares the format": { ...OURS, ...THEIRS },
      "the project itself": { "package.json": manifest("app", declaring("syslog")), "index.js": reexport("user") },
      "a namesake that has core as a peer": installed(
        "syslog",
        { peerDependencies: { "@headrace/core": "*" } },
        reexport("userApart"),
      ),
      "a namesake that only its code shows to be a provider": {
        ...installed("syslog", {}, 'export { default } from "./provider.js";'),
        "node_modules/syslog/provider.js": `import { user } from "${RIVALS}";
          export default { ...user, planPartitions: user.planPartitions };`,
      },
    })) {
      it(`loses to ${what}`, async () => {
        enter(files);
        expect(await context.givesWay("syslog")).to.equal(false);
        expect(context.formats().filter((name) => /^syslog$/i.test(name))).to.have.length(1);
        expect(await first(load("SYSLOG"))).to.eql(onWorker("user"));
        expect(await first(context.read.syslog(input))).to.eql(onWorker("user"));
      });
    }

    for (const [what, files] of Object.entries({
      "an unrelated namesake": installed("syslog", {}, LEAVES_A_FILE),
      "a program of its name that uses Headrace": {
        "package.json": manifest("syslog", { dependencies: { headrace: "*" } }),
        "index.js": LEAVES_A_FILE,
      },
    })) {
      it(`does not import ${what}`, async () => {
        enter(files);
        expect(await first(load())).to.eql(onWorker("bundled"));
        expect(existsSync(join(process.cwd(), "imported"))).to.equal(false);
      });
    }

    it("does not lose to a namesake that exports no provider", async () => {
      enter(installed("syslog", {}, "export const planPartitions = 1;"));
      expect(await first(load())).to.eql(onWorker("bundled"));
    });

    it("does not stand in for a user's plugin that is broken", async () => {
      enter(installed("syslog", declaring(), "throw new Error('broken');"));
      await failure(load(), "PLUGIN_FAILED", /broken/);
    });

    it("is found in its package where nothing has registered it", async () => {
      enter(OURS);
      open([]);
      expect(listed()).to.eql(["syslog"]);
      expect(await first(load())).to.eql(onWorker("bundled"));
    });

    it("gives way there too", async () => {
      enter({ ...OURS, ...THEIRS });
      open([]);
      expect(await first(load())).to.eql(onWorker("user"));
    });
  });
});
