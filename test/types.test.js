import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { compile, project } from "./typescript.js";

const PROGRAMS = join(import.meta.dirname, "types");

describe("the types of DataFrames", () => {
  it("follow every verb, refuse mistakes when strict, and take what release 0.1 took", () => {
    const cwd = project({});
    cpSync(PROGRAMS, cwd, { recursive: true });
    compile(cwd, ["--noEmit", ...readdirSync(PROGRAMS)]);
  }).timeout(100_000);
});
