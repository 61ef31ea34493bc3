import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { headrace } from "./command.js";
import { file, folder } from "./support.js";
import { compile, node, project, ROOT } from "./typescript.js";

function buildAndTest(made) {
  symlinkSync(join(ROOT, "node_modules"), join(made, "node_modules"), "junction");
  compile(made);
  return node([join(ROOT, "node_modules/mocha/bin/mocha.js"), "--timeout", "30000"], made);
}

describe("headrace new-source", function () {
  this.timeout(120_000);

  it("writes a package that builds and passes its tests", () => {
    const cwd = folder();
    expect(headrace(["new-source", "mill-log2"], { cwd }).stdout).to.include("cd mill-log2");
    const made = join(cwd, "mill-log2");
    expect(readdirSync(made)).to.have.members([
      ".gitignore",
      "README.md",
      "package.json",
      "samples",
      "src",
      "test",
      "tsconfig.json",
    ]);
    expect(buildAndTest(made)).to.include("12 passing");
  });

  it("passes them with the first code of docs/plugins.md in place of its own", () => {
    const cwd = folder();
    headrace(["new-source", "gauge"], { cwd });
    const [, code] = /^```ts\n(.*?)^```/ms.exec(readFileSync(join(ROOT, "docs/plugins.md"), "utf8"));
    writeFileSync(join(cwd, "gauge/src/index.ts"), code);
    expect(buildAndTest(join(cwd, "gauge"))).to.include("12 passing");
  });

  it("refuses a bad name, a bundled one and a folder in use, and writes nothing", () => {
    const cwd = folder({ "used/notes": "", plain: "" });
    for (const [name, message] of [
      ["../up", /cannot name a source/],
      ["My Format", /cannot name a source/],
      ["csv", /bundled format/],
      ["used", /already exists/],
      ["plain", /already exists/],
    ]) {
      const { status, stderr } = headrace(["new-source", name], { cwd });
      expect(stderr).to.match(message);
      expect(status).to.equal(1);
    }
    expect(readdirSync(cwd, { recursive: true })).to.have.members(["plain", "used", join("used", "notes")]);
  });
});

describe("headrace schema --to ts", function () {
  this.timeout(120_000);

  it("prints a type for load, under which wrong uses do not compile", () => {
    const schema = 'n long, `a "b\u202e` timestamp, price decimal(5,2), s struct<raw: binary, at: array<int>>';
    const { stdout } = headrace(["schema", "-f", "json", "--schema", schema, "--to", "ts", file("{}")]);
    expect(stdout.split("\n")).to.eql([
      "export interface Row {",
      "  n: bigint | null;",
      '  "a \\"b\\u{202e}": Date | null;',
      "  price: string | null;",
      "  s: {",
      "    raw: Uint8Array | null;",
      "    at: (number | null)[] | null;",
      "  } | null;",
      "}",
      "",
    ]);
    const cwd = project({ "row.ts": stdout });
    writeFileSync(
      join(cwd, "use.ts"),
      `import { read } from "headrace";
      import type { Row } from "./row.js";
      const [row] = await (await read.format("json").load<Row>("input")).select("n", "s").collect();
      export const n: bigint | null = row.n;
      // @ts-expect-error: it was not selected
      row.price;
      // @ts-expect-error: the option is a boolean
      read.format("cef").option("pivotFields", 1);`,
    );
    compile(cwd, ["use.ts"]);
  });
});
