import { expect } from "chai";
import { apiReport } from "../scripts/api-report.js";
import { folder } from "./support.js";

const report = (types) =>
  apiReport(
    folder({
      "package.json": JSON.stringify({ name: "p", type: "module", exports: { ".": { types: "./dist/index.d.ts" } } }),
      "dist/index.d.ts": 'export { open } from "./types.js";',
      "dist/types.d.ts": `export declare function open(settings: Settings): void; ${types}`,
    }),
  ).text;

describe("the API report", () => {
  const settings = "export interface Settings { size: number }";

  it("shows a change in a type that an export only mentions", () =>
    expect(report(settings.replace("number", "bigint"))).to.include("size: bigint"));
  it("ignores comments, and what no export reaches", () =>
    expect(report(`/** New words. */ ${settings} export type Hidden = 1;`)).to.equal(report(settings)));
});
