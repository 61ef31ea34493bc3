// The declarations, as a user's compiler checks them.
import { addFixtures, projectWith } from "./project.js";
import { run } from "./shell.js";
import { tool, VERSIONS } from "./tools.js";

const STRICT = "--strict --noEmit --target es2023 --types node";
const CHECKS = [
  [VERSIONS.typescript6, "--module nodenext declared.ts"],
  [VERSIONS.typescript5, "--module esnext --moduleResolution bundler declared.ts"],
  // As ts-jest compiles, with no regard for `exports`.
  [VERSIONS.typescript5, "--module commonjs --moduleResolution node10 --skipLibCheck declared.ts"],
  // flechette's own declarations need this.
  [VERSIONS.typescript6, "--module nodenext --skipLibCheck flechette.ts"],
];

describe("tsc --strict", function () {
  this.timeout(600_000);
  let project;

  before(async () => {
    project = await projectWith(VERSIONS.nodeTypes, VERSIONS.flechette);
    addFixtures(project, ["declared.ts", "flechette.ts"]);
  });

  for (const [version, flags] of CHECKS)
    it(`passes in ${version} with ${flags}`, async () =>
      run(project, await tool(version, "tsc"), ...`${STRICT} ${flags}`.split(" ")));
});
