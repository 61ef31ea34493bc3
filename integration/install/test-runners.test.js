// A user's tests, under the runners that load modules in ways of their own.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { addFixtures, projectWith } from "./project.js";
import { run } from "./shell.js";
import { addSurveyFiles } from "./survey.js";
import { tool, VERSIONS } from "./tools.js";

const TEST_FILES = {
  "required.test.cjs": `
    require("./suite.cjs")({ test, expect, timers: jest }, require("headrace"), require("headrace/plugin"), require("headrace/testkit"));`,
  "imported.test.mjs": `
    import * as headrace from "headrace";
    import * as plugin from "headrace/plugin";
    import * as testkit from "headrace/testkit";
    import defineTests from "./suite.cjs";
    defineTests({ test, expect, timers: globalThis.vi ?? import.meta.jest }, headrace, plugin, testkit);`,
  "setup.mjs": 'export default (container) => container.register("Site", { useValue: "north" });',
  "injected.mjs": `
    import { inject, injectable } from "tsyringe";
    export default class Sites {
      schema = "site string";
      constructor(site) { this.site = site; }
      decode() { return [this.site]; }
    }
    inject("Site")(Sites, undefined, 0);
    injectable()(Sites);`,
};
const JEST = ["--json", "--testTimeout=120000", "--testMatch=**/*.test.?js"];
const VITEST = ["run", "--reporter=json", "--globals", "--testTimeout=120000"];

describe("a user's tests", function () {
  this.timeout(600_000);
  let project;

  before(async () => {
    project = await projectWith(VERSIONS.tsyringe);
    addSurveyFiles(project);
    addFixtures(project, ["suite.cjs", "survey.cjs"]);
    for (const [name, text] of Object.entries(TEST_FILES)) writeFileSync(join(project, name), text);
  });

  /** A runner that does not end by itself, since a thread or a process holds it, fails by the timeout. */
  async function expectToPass(...nodeArgs) {
    const { numPassedTests, numTotalTests } = JSON.parse(await run(project, "node", ...nodeArgs));
    expect(numPassedTests).to.equal(numTotalTests).and.be.above(3);
  }

  for (const jest of [VERSIONS.jest29, VERSIONS.jest30]) {
    it(`pass under ${jest} as CommonJS`, async () => expectToPass(await tool(jest), "required", ...JEST));
    it(`pass under ${jest} as ES modules`, async () =>
      expectToPass("--experimental-vm-modules", await tool(jest), "imported", "--transform={}", ...JEST));
  }
  it(`pass under ${VERSIONS.vitest}`, async () => expectToPass(await tool(VERSIONS.vitest), ...VITEST, "imported"));
});
