import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { compile, project } from "./typescript.js";

const PROGRAMS = join(import.meta.dirname, "types");

describe("the types of DataFrames", () => {
  it("follow every verb, refuse mistakes when strict, and take what release 0.1 took", () => {
    const cwd = project({});
    cpSync(PROGRAMS, cwd, { recursive: true });
    compile(cwd, ["--declaration", ...readdirSync(PROGRAMS)]);
    for (const name of ["released.d.ts", "verbs.d.ts"])
      expect(readFileSync(join(cwd, name), "utf8"))
        .to.include("export declare")
        .and.not.to.match(/packages|dist/);
  }).timeout(100_000);
});
