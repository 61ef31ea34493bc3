// The build for bundlers and Jest. integration/install tries it with those tools.
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect } from "chai";
import { build } from "esbuild";
import * as headrace from "headrace";
import { embedModules } from "../scripts/portable/modules.js";
import { packagesIn } from "../scripts/portable/packages.js";
import { example } from "./command.js";
import { failure, folder } from "./support.js";
import { ROOT } from "./typescript.js";

const require = createRequire(import.meta.url);
const portable = require("../dist/portable/index.cjs");

describe("the portable build", () => {
  it("is not what Node itself is given", () => expect(require("headrace").read).to.equal(headrace.read));

  it("has every format", async () => {
    const [usual, embedded] = [headrace.createContext(), portable.createContext()];
    for (const format of usual.formats())
      expect(await embedded.describeFormat(format)).to.eql(await usual.describeFormat(format));
  });

  it("reads on threads, with a kernel", async () => {
    const context = portable.createContext({ workers: 2, splitSize: 64 });
    const df = await context.read.cef(example("firewall.cef"));
    expect(df.explain()).to.include("worker threads");
    expect((await df.collect()).map(({ dpt }) => dpt)).to.eql([443, 22, 22, 443, 22, null]);
    await context.close();
  });

  it("has modules that another copy of Headrace says it cannot run", async () => {
    const events = await headrace.read.cef(example("firewall.cef"));
    const flattened = portable.quenya.execute(portable.quenya.compile("dpt$port:IntegerType"), events);
    await failure(flattened.collect(), "PLUGIN_FAILED", /only the copy of Headrace in that bundle/);
  });

  it("is refused for code that looks for a file in a way that it does not know", async () => {
    const root = folder({
      "package.json": '{ "name": "p", "exports": {} }',
      "dist/index.js": 'export const words = new URL("words.txt", import.meta.url);',
    });
    const packages = packagesIn(root);
    const entryPoints = [join(packages[0].folder, "dist/index.js")];
    const options = { entryPoints, plugins: [embedModules(packages)], write: false, logLevel: "silent" };
    expect(await build(options).catch(({ message }) => message)).to.match(/A bundle could not run .*words\.txt/);
  });
});

describe("each package", () => {
  it("lists its entries' types for compilers that ignore `exports`", () => {
    for (const { name, folder, entries } of packagesIn(ROOT)) {
      const { types, typesVersions } = require(join(folder, "package.json"));
      for (const entry of entries) {
        const listed = entry.name === name ? types : typesVersions["*"][entry.name.slice(name.length + 1)]?.[0];
        expect(listed, entry.name).to.equal(entry.conditions.types);
      }
    }
  });
});
