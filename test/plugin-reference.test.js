import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import ts from "typescript";
import { ROOT } from "./typescript.js";

/** Those that plugins only pass on, or that core fills in. */
const OPAQUE = ["Task", "TaskEvent", "FormatOptions", "FormatWriteOptions"];

describe("what headrace/plugin exports", function () {
  this.timeout(60_000);
  const words = new Set(readFileSync(join(ROOT, "docs/plugin-reference.md"), "utf8").match(/\w+/g));
  let checker, exported;

  before(() => {
    const entry = join(ROOT, "dist/plugin.d.ts");
    const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
    checker = program.getTypeChecker();
    exported = checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
      .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol))
      .filter(({ declarations }) => !declarations[0].getSourceFile().fileName.includes("/node_modules/"));
    expect(exported.map(({ name }) => name)).to.include.members(["Store", "defineFileSource"]);
  });

  it("has doc comments", () => {
    const bare = exported.filter((symbol) => symbol.getDocumentationComment(checker).length === 0);
    expect(bare.map(({ name }) => name)).to.eql([]);
  });

  it("is in docs/plugin-reference.md, with every member of every contract", () => {
    const helpers = exported.filter(({ flags }) => flags & ts.SymbolFlags.Value);
    const members = exported
      .filter(({ name, flags }) => flags & ts.SymbolFlags.Interface && !OPAQUE.includes(name))
      .flatMap((contract) => checker.getPropertiesOfType(checker.getDeclaredTypeOfSymbol(contract)));
    expect([...helpers, ...members].map(({ name }) => name).filter((name) => !words.has(name))).to.eql([]);
  });
});
