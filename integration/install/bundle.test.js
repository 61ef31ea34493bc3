// An application bundled by esbuild with no loader, plugin or banner, and run far from any node_modules.
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { folder } from "../../test/support.js";
import { addFixtures, projectWith, scaffold, tarball } from "./project.js";
import { run } from "./shell.js";
import { addSurveyFiles, COUNT, FILES_ANSWER, SQL_ANSWER } from "./survey.js";
import { tool, VERSIONS } from "./tools.js";

const BUILDS = [
  { name: "app.js", flags: [], node: VERSIONS.node20 },
  { name: "app.mjs", flags: ["--format=esm", "--minify", "--external:@duckdb/*"], node: VERSIONS.node22 },
  { name: "app.js", flags: ["--minify", "--keep-names"], node: VERSIONS.node24 },
];

describe("a bundled application", function () {
  this.timeout(600_000);
  let project;

  before(async () => {
    project = await projectWith(await tarball("@headrace/core"), (await scaffold()).tarball, VERSIONS.tsyringe);
    addFixtures(project, ["bundled.ts", "survey.cjs"]);
    writeFileSync(join(project, "tsconfig.json"), '{ "compilerOptions": { "experimentalDecorators": true } }');
  });

  for (const { name, flags, node } of BUILDS) {
    describe(`built with [${flags}], on ${node}`, () => {
      const away = folder();
      const answer = async (job) => JSON.parse(await run(away, await tool(node), name, job));

      before(async () => {
        const esbuild = await tool(VERSIONS.esbuild);
        await run(project, esbuild, "bundled.ts", "--bundle", "--platform=node", ...flags, `--outfile=${away}/${name}`);
        addSurveyFiles(away);
        cpSync(join((await scaffold()).source, "samples/good.mill"), join(away, "good.mill"));
      });

      it("reads and writes on threads, and takes plugins", async () =>
        expect(await answer("files")).to.eql({
          default: { rows: COUNT, usedThreads: true },
          survey: FILES_ANSWER,
          own: { object: 3, class: 3 },
        }));

      it("says what to install for SQL, and then runs it", async () => {
        expect((await answer("sql")).message).to.include("Install it with: npm install @duckdb/node-api@1.5");
        mkdirSync(join(away, "node_modules"));
        symlinkSync(join(project, "node_modules/@duckdb"), join(away, "node_modules/@duckdb"), "junction");
        expect(await answer("sql")).to.eql(SQL_ANSWER);
      });

      it("says that Spark needs the installed package", async () =>
        expect((await answer("spark")).message).to.include("--external:headrace"));
    });
  }
});
