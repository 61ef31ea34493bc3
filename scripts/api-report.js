import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import ts from "typescript";

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/**
 * Describes a built package's API: the names that each entry point exports, their declarations, those of the types
 * that they mention, and what they add to other modules. Comments and the layout of files are left out.
 * @param {string} folder
 * @returns {{ name: string, text: string }}
 */
export function apiReport(folder) {
  const { name, exports } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const entries = Object.entries(exports).flatMap(([path, { types }]) =>
    types ? [{ specifier: name + path.slice(1), file: resolve(folder, types) }] : [],
  );
  const options = { module: ts.ModuleKind.NodeNext, noLib: true, types: [] };
  const program = ts.createProgram({ rootNames: entries.map(({ file }) => file), options });
  const checker = program.getTypeChecker();
  const dist = resolve(folder, "dist/_").slice(0, -1);
  /** @type {(node: ts.Node) => boolean} */
  const isOwn = (node) => resolve(node.getSourceFile().fileName).startsWith(dist);
  /** @type {Set<ts.Node>} */
  const reached = new Set();

  /** @type {(symbol: ts.Symbol) => ts.Symbol} */
  const target = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);

  /** @type {(symbol: ts.Symbol) => void} */
  function reach(symbol) {
    for (const declaration of target(symbol).declarations?.filter(isOwn) ?? []) {
      if (ts.isSourceFile(declaration)) checker.getExportsOfModule(target(symbol)).forEach(reach);
      else include(ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration);
    }
  }

  /** @type {(node: ts.Node) => void} */
  function include(node) {
    if (reached.has(node) || !ts.isSourceFile(node.parent)) return;
    reached.add(node);
    visit(node);
  }

  /** @type {(node: ts.Node) => void} */
  function visit(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) reach(symbol);
    ts.forEachChild(node, visit);
  }

  const lists = entries.map(({ specifier, file }) => {
    const source = program.getSourceFile(file);
    if (!source) throw new Error(`${file} is missing. Build first.`);
    const module = checker.getSymbolAtLocation(source);
    const symbols = module ? checker.getExportsOfModule(module) : [];
    symbols.forEach(reach);
    const names = symbols.map(
      (symbol) => `  ${symbol.name}${target(symbol).flags & ts.SymbolFlags.Value ? "" : " (type)"}`,
    );
    return [`"${specifier}" exports`, ...names.sort()].join("\n");
  });
  for (const source of program.getSourceFiles().filter(isOwn))
    source.statements.filter((node) => ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name)).forEach(include);
  const declarations = [...reached].map((node) =>
    printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/^(export )?(declare )?/, ""),
  );
  return { name, text: `${[...lists, ...declarations.sort()].join("\n\n")}\n` };
}
