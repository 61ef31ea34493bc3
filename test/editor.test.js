// What an editor shows: the names that it completes, and the help for each method.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import ts from "typescript";
import { project } from "./typescript.js";

const PROGRAM = `
  import { col, createContext, read } from "headrace";
  const df = await read.cef<{ src: string; peer: { ip: string } }>("fw.cef");
  export const objects = [df, df.groupBy(), df.write, read, createContext(), col("a"), col("a").isNull()] as const;
  df.select("");
  df.drop("");
  df.withColumnRenamed("", "b");
  df.orderBy("");
  df.groupBy("");
  df.col("");
  df.join(df, "");
  df.strict().select("src", "");`;

describe("an editor", function () {
  this.timeout(100_000);
  let service, file;

  before(() => {
    const cwd = project({ "main.ts": PROGRAM });
    file = join(cwd, "main.ts");
    service = ts.createLanguageService({
      ...ts.sys,
      useCaseSensitiveFileNames: () => true,
      getCompilationSettings: () => ({ strict: true, module: ts.ModuleKind.NodeNext, types: ["node"] }),
      getCurrentDirectory: () => cwd,
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      getScriptFileNames: () => [file],
      getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(readFileSync(name, "utf8")),
      getScriptVersion: () => "1",
    });
  });
  after(() => service.dispose());

  for (const { 0: line, index } of PROGRAM.matchAll(/df\.[^\n]*?"(?=")/g)) {
    it(`offers the columns in ${line}`, () => {
      const offered = service.getCompletionsAtPosition(file, index + line.length, {})?.entries.map(({ name }) => name);
      expect(offered).to.include.members(["src", "peer"]);
    });
  }

  it("has a sentence and an example for every public method", () => {
    const checker = service.getProgram().getTypeChecker();
    const [objects] = checker.getExportsOfModule(checker.getSymbolAtLocation(service.getProgram().getSourceFile(file)));
    const members = checker
      .getTypeArguments(checker.getTypeOfSymbol(objects))
      .flatMap((type) => type.getProperties())
      .flatMap(({ declarations = [] }) => declarations)
      .filter((node) => ts.isFunctionLike(node));
    const hasHelp = (node) =>
      node.jsDoc?.[0].comment && ts.getJSDocTags(node).some(({ tagName }) => tagName.text === "example");
    expect(members.length).to.be.above(80);
    expect(members.filter((node) => !hasHelp(node)).map(({ name }) => name.getText())).to.eql([]);
  });
});
