import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import * as root from "headrace";
import * as plugin from "headrace/plugin";
import { file, folder } from "./support.js";
import { compile, node, project } from "./typescript.js";

const format = (name) => `
  import { isMainThread } from "node:worker_threads";
  import { decodeRecords, defineFileSource } from "headrace/plugin";
  export default defineFileSource({
    name: "${name}",
    schema: "onMainThread boolean",
    createDecoder: (scan) => decodeRecords(scan, () => [isMainThread]),
  });`;

describe("headrace/plugin", function () {
  this.timeout(120_000);

  it("has the helpers that the root entry does not gain, and nothing for programs", () => {
    expect(plugin).to.include.keys("mergeFileSchemas", "noteRounded", "HeadraceError");
    expect(plugin).not.to.have.any.keys("createContext", "read", "col");
    expect(root).not.to.have.any.keys("mergeFileSchemas", "noteRounded", "isExact", "leafCount");
    expect(root.defineFileSource).to.equal(plugin.defineFileSource);
  });

  it("loads no other package of ours than core", () => {
    const hooks = `export function resolve(name, context, next) {
      if (/^@headrace\\/(?!core)/.test(name)) throw new Error(name);
      return next(name, context);
    }`;
    const cwd = project({ "hooks.js": hooks });
    const program = `(await import("node:module")).register("./hooks.js", import.meta.url);
      console.log(typeof (await import("headrace/plugin")).defineFileSource);`;
    writeFileSync(join(cwd, "main.js"), program);
    expect(node(["main.js"], cwd)).to.equal("function\n");
  });

  for (const [where, place] of [
    ["beside headrace", project],
    ["that cannot see headrace", folder],
  ]) {
    it(`serves a plugin ${where} on worker threads`, async () => {
      const context = root.createContext({ workers: 1, splitSize: 2 });
      const path = place({ "a.mjs": format("a"), "b.ts": format("b") });
      for (const name of ["a.mjs", "b.ts"]) {
        const df = await context.read.format(join(path, name)).load(file("1\n2\n"));
        expect(await df.collect()).to.eql(Array(2).fill({ onMainThread: false }));
      }
      await context.close();
    });
  }

  it("lets plugins that see only headrace declare their options", () => {
    const declaring = (entry, name) => `
      import type { FileOptions } from "${entry}";
      declare module "${entry}" {
        interface FormatOptions { ${name}: FileOptions & { level: number } }
        interface FormatWriteOptions { ${name}: { level: number } }
      }`;
    const uses = (name) => `
      read.format("${name}").option("level", 1);
      // @ts-expect-error It is a number.
      read.format("${name}").option("level", true);
      // @ts-expect-error So is this.
      (await read.${name}("path")).write.format("${name}").option("level", true);`;
    const files = {
      "one.ts": declaring("headrace/plugin", "one"),
      "two.ts": declaring("headrace/plugin", "two"),
      "three.ts": declaring("headrace", "three"),
      "use.ts": `import { read } from "headrace";
        ${["one", "two", "three"].map(uses).join("")}
        // @ts-expect-error The bundled formats keep theirs.
        read.format("cef").option("pivotFields", 1);`,
    };
    const cwd = project(files);
    rmSync(join(cwd, "node_modules/@headrace"));
    compile(cwd, Object.keys(files));
    compile(cwd, Object.keys(files).reverse());
  });
});

describe("register", () => {
  it("adds a plugin to the default context alone", async () => {
    await root.register(join(project({ "c.js": format("registered") }), "c.js"));
    expect(await (await root.read.registered(file("1\n2\n"))).count()).to.equal(2);
    expect(root.createContext().formats()).not.to.include("registered");
  });
});
