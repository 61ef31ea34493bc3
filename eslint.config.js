import { readdirSync } from "node:fs";
import js from "@eslint/js";
import globals from "globals";
import ts from "typescript-eslint";

/** The folders of core, lowest first. Each may import only those before it. */
const LAYERS = [
  "support",
  "schema",
  "values",
  "columns",
  "kernel",
  "plugin",
  "threads",
  "files",
  "plan",
  "file-source",
  "parse",
  "write",
  "run",
  "frame",
];

const forbid = (files, ...patterns) => ({ files, rules: { "no-restricted-imports": ["error", { patterns }] } });
const noPackage = { regex: "^(headrace|@headrace/)", message: "Core imports no other package." };

const acrossRealms = {
  selector:
    "BinaryExpression[operator=instanceof][right.name=/^(Date|Map|Set|Promise|RegExp|Object|(Type|Range|Syntax)?Error|.*Array|.*Buffer)$/]",
  message: "This is false for a value of another realm, as in Jest. Use support/realm.ts, or `types` of node:util.",
};

const importDirection = [
  ...LAYERS.map((layer, index) =>
    forbid([`packages/core/src/${layer}/**`], noPackage, {
      regex: `^(\\.\\./)+(${[...LAYERS.slice(index + 1).map((name) => `${name}/`), "index"].join("|")})`,
      message: `Imports point down this list: ${LAYERS.toReversed().join(", ")}.`,
    }),
  ),
  ...readdirSync(new URL("packages", import.meta.url))
    .filter((name) => name !== "core")
    .map((name) =>
      forbid([`packages/${name}/src/**`], {
        regex: "^headrace|^@headrace/(?!core(/arrow|/kernel|/plugin|/runner|/sql)?$)|^\\..*/(src|dist)/",
        message: "A plugin imports only what @headrace/core exports to everyone.",
      }),
    ),
  forbid(["src/**"], { regex: "/packages/", message: "Import packages by name." }),
];

export default ts.config(
  { ignores: ["**/dist/", ".cache/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["**/*.ts"],
    extends: [ts.configs.recommended],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    files: ["src/**/*.ts", "packages/*/src/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-misused-promises": "error",
      "no-restricted-syntax": ["error", acrossRealms],
    },
  },
  {
    // AssemblyScript has 64-bit literals.
    files: ["kernel/**/*.ts", "packages/*/kernel/**/*.ts"],
    rules: { "no-loss-of-precision": "off" },
  },
  { files: ["**/*.test.js", "test/webhdfs/contract.js"], languageOptions: { globals: globals.mocha } },
  ...importDirection,
);
