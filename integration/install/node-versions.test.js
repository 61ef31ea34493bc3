// The installed package on each line of Node, by `import` and by `require`.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { addFixtures, projectWith } from "./project.js";
import { run } from "./shell.js";
import { addSurveyFiles, FILES_ANSWER, SQL_ANSWER } from "./survey.js";
import { tool, VERSIONS } from "./tools.js";

const PROGRAM = `
  import { createRequire } from "node:module";
  import * as headrace from "headrace";
  import { surveyFiles, surveySql } from "./survey.cjs";

  console.log(JSON.stringify({
    version: process.versions.node,
    isOneCopy: createRequire(import.meta.url)("headrace").read === headrace.read,
    files: await surveyFiles(headrace),
    sql: await surveySql(headrace),
  }));`;

describe("the installed package", function () {
  this.timeout(600_000);
  let project;

  before(async () => {
    project = await projectWith();
    addSurveyFiles(project);
    addFixtures(project, ["survey.cjs"]);
    writeFileSync(join(project, "program.mjs"), PROGRAM);
  });

  for (const node of [VERSIONS.node20, VERSIONS.node22, VERSIONS.node24]) {
    it(`reads, writes and queries on ${node}`, async () =>
      expect(JSON.parse(await run(project, await tool(node), "program.mjs"))).to.eql({
        version: node.split("@")[1],
        isOneCopy: true,
        files: FILES_ANSWER,
        sql: SQL_ANSWER,
      }));
  }
});
