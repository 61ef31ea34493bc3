import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { compile, node, project, ROOT } from "./typescript.js";

/** Pages whose code needs more than Node. It is compiled, and not run. */
const NEEDS_SERVICES = ["docs/spark.md"];

const pages = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)];

/** A block that starts with a comment such as `// gauge.ts` has that name, so that others can import it. */
const blocks = pages
  .filter((page) => page.endsWith(".md"))
  .flatMap((page) =>
    Array.from(
      readFileSync(join(ROOT, page), "utf8").matchAll(/^```ts\n(.*?)^```\n(?:\n```text\n(.*?)^```)?/gms),
      ([, code, output], index) => ({
        page,
        code,
        output,
        file: `${page}/${/^\/\/ ([\w.-]+\.ts)\n/.exec(code)?.[1] ?? `block-${index + 1}.ts`}`,
      }),
    ),
  );

describe("the TypeScript in the documentation", function () {
  this.timeout(120_000);
  let folder;

  before("compiles strictly", () => {
    expect(blocks.map(({ page }) => page)).to.include.members(["README.md", "docs/plugins.md"]);
    folder = project(Object.fromEntries(blocks.map(({ file, code }) => [file, code])));
    compile(
      folder,
      blocks.map(({ file }) => file),
    );
  });

  for (const { page, file, output } of blocks.filter(({ page }) => !NEEDS_SERVICES.includes(page))) {
    it(`runs: ${file}`, () => {
      const script = join(folder, file.replace(/ts$/, "js"));
      const printed = node(file.endsWith(".test.ts") ? ["--test", script] : [script], ROOT);
      if (page === "docs/plugins.md" && output !== undefined) expect(printed).to.equal(output);
    });
  }
});
