import { existsSync } from "node:fs";
import { join } from "node:path";
import { createContext } from "@headrace/core";
import { expect } from "chai";
import { failure, folder } from "../../../test/support.js";

/** A module with a provider for each name. It leaves a file behind when it is imported. */
const source = (names, apiVersion = 1) => `
  import { writeFileSync } from "node:fs";
  import { decodeRecords, defineFileSource } from "@headrace/core";
  import { isMainThread } from "node:worker_threads";
  writeFileSync(new URL("imported", import.meta.url), "");
  export default ${JSON.stringify(names)}.map((name) => ({
    ...defineFileSource({
      name,
      schema: "format string, onMainThread boolean",
      createDecoder: (scan) => decodeRecords(scan, () => [name, isMainThread]),
    }),
    apiVersion: ${apiVersion},
  }));`;

const installed = (name, formats, { apiVersion = 1, code = source(formats) } = {}) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({
    name,
    type: "module",
    exports: "./index.js",
    headrace: formats && { apiVersion, formats },
  }),
  ...(code && { [`node_modules/${name}/index.js`]: code }),
});

describe("a format", () => {
  const start = process.cwd();
  let project, context;

  beforeEach(() => {
    const direct = ["@acme/foo", "bar-a", "bar-b", "future", "liar", "stale", "unbuilt", "plain", "broken", "absent"];
    project = folder({
      "package.json": JSON.stringify({
        type: "module",
        dependencies: Object.fromEntries(direct.map((name) => [name, "*"])),
      }),
      ...installed("@acme/foo", ["foo", "foo2"]),
      ...installed("bar-a", ["bar"]),
      ...installed("bar-b", ["bar"]),
      ...installed("future", ["next"], { apiVersion: 2 }),
      ...installed("liar", ["promised"], { code: source(["other"]) }),
      ...installed("stale", ["old"], { code: source(["old"], 0) }),
      ...installed("unbuilt", ["later"], { code: null }),
      ...installed("plain", undefined, { code: "export const decode = () => 1;" }),
      ...installed("indirect", ["hidden"]),
      "node_modules/broken/package.json": "{",
      "deep/mine.ts": source(["mine"]),
      "deep/input": "a\nb\n",
    });
    process.chdir(join(project, "deep"));
    context = createContext({ workers: 1, splitSize: 2 });
  });

  afterEach(() => (process.chdir(start), context.close()));

  const first = async (format) => (await (await context.read.format(format).load("input")).collect())[0];
  const imported = (...names) => names.filter((name) => existsSync(join(project, "node_modules", name, "imported")));

  it("is found in a direct dependency, which alone is imported, and runs on threads", async () => {
    expect(context.formats()).to.include.members(["foo", "foo2", "bar"]).and.not.include("hidden");
    expect(imported("@acme/foo")).to.eql([]);
    expect(await first("FOO")).to.eql({ format: "foo", onMainThread: false });
    expect(await (await context.read.foo2("input")).count()).to.equal(2);
    expect(imported("@acme/foo", "bar-a", "bar-b", "future", "liar", "stale", "indirect")).to.eql(["@acme/foo"]);
  });

  it("is a registered name first", async () => {
    await context.register("bar-b");
    expect((await first("bar")).format).to.equal("bar");
    expect(imported("bar-a", "bar-b")).to.eql(["bar-b"]);
  });

  it("is a module's name last", async () => {
    expect(await first("./mine.ts")).to.eql({ format: "mine", onMainThread: false });
    expect((await first("indirect")).format).to.equal("hidden");
  });

  for (const [what, format, code, message] of [
    ["unknown", "fooo", "UNKNOWN_FORMAT", /Did you mean "foo2?"\? Known: .*bar, .*foo, /],
    ["declared by an indirect dependency", "hidden", "UNKNOWN_FORMAT", /Unknown format/],
    ["a package that is no plugin", "plain", "UNKNOWN_FORMAT", /Unknown format "plain".*Known/],
    ["a module of several formats", "@acme/foo", "UNKNOWN_FORMAT", /several formats: foo, foo2/],
    ["declared twice", "bar", "PLUGIN_FAILED", /declared by "bar-a" and "bar-b"/],
    ["declared for another API", "next", "PLUGIN_FAILED", /"future" declares apiVersion 2, .* supports 1/],
    ["written for another API", "old", "PLUGIN_FAILED", /"old" has apiVersion 0/],
    ["declared and not exported", "promised", "PLUGIN_FAILED", /"liar" declares .* exports no provider/],
    ["not built", "later", "PLUGIN_FAILED", /"unbuilt" has no module/],
  ]) {
    it(`is refused when it is ${what}`, async () => {
      await failure(first(format), code, message);
      expect(imported("bar-a", "bar-b", "future", "indirect")).to.eql([]);
    });
  }
});
