import { existsSync } from "node:fs";
import { join } from "node:path";
import { createContext } from "headrace";
import { expect } from "chai";
import { failure, folder } from "./support.js";

/** It leaves a file behind when it is imported. */
const source = (format, test) => `
  import { writeFileSync } from "node:fs";
  import { decodeRecords, defineFileSource } from "@headrace/core";
  writeFileSync(new URL("imported", import.meta.url), "");
  export default defineFileSource({
    name: "${format}",
    schema: "format string",
    recognise: (name, head) => ${test},
    createDecoder: (scan) => decodeRecords(scan, () => ["${format}"]),
  });`;

const PACKAGES = {
  unloadable: ["one", "throw new Error('no licence');"],
  throwing: ["two", source("two", "head.missing.member")],
  "gauge-a": ["gauge", source("gauge", "/GAUGE/.test(Buffer.from(head)) || name.endsWith('.json')")],
  "twin-a": ["twin", source("twin", "/TWIN/.test(Buffer.from(head))")],
  "twin-b": ["twin", source("twin", "false")],
  last: ["weir", source("weir", "name.endsWith('.weir')")],
};

describe("guessing among installed packages", () => {
  const start = process.cwd();
  let project, context;

  beforeEach(() => {
    const files = Object.entries(PACKAGES).flatMap(([name, [format, code]]) => [
      [`node_modules/${name}/index.js`, code],
      [
        `node_modules/${name}/package.json`,
        JSON.stringify({ name, type: "module", exports: "./index.js", headrace: { apiVersion: 1, formats: [format] } }),
      ],
    ]);
    project = folder({
      "package.json": JSON.stringify({
        dependencies: Object.fromEntries(Object.keys(PACKAGES).map((name) => [name, "*"])),
      }),
      ...Object.fromEntries(files),
      levels: "GAUGE 1\n",
      "relayed.log": "<13>Mar 17 09:41:27 mill GAUGE: 1\n",
      "other.log": "<13>Mar 17 09:41:27 mill sshd: 1\n",
      "a.json": '{"a":1}\n',
      "a.weir": "1\n",
      twins: "TWIN\n",
      unknown: "?\n",
    });
    process.chdir(project);
    context = createContext({ workers: 0 });
  });

  afterEach(() => process.chdir(start));

  const imported = () =>
    Object.keys(PACKAGES).filter((name) => existsSync(join(project, "node_modules", name, "imported")));

  it("passes over broken ones, and stops at the first that knows the file", async () => {
    expect(await (await context.read.load("levels")).collect()).to.eql([{ format: "gauge" }]);
    expect(imported()).to.eql(["throwing", "gauge-a"]);
  });

  it("imports none for a file that a registered format knows", async () => {
    expect(await context.guessFormat(["a.json"])).to.equal("json");
    expect(imported()).to.eql([]);
  });

  it("starts with the format that the extension names", async () => {
    expect(await context.guessFormat(["a.weir"])).to.equal("weir");
    expect(imported()).to.eql(["last"]);
  });

  it("comes before the formats that give way", async () => {
    expect(await context.guessFormat(["relayed.log"])).to.equal("gauge");
    expect(await context.guessFormat(["other.log"])).to.equal("syslog");
  });

  it("does not settle a name that two packages declare", async () => {
    await failure(context.read.load("unknown"), "UNKNOWN_FORMAT", /cannot be told.*gauge/);
    await failure(context.read.load("twins"), "PLUGIN_FAILED", /declared by "twin-a" and "twin-b"/);
  });
});
