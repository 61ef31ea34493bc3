import { createRequire } from "node:module";

const PACKAGE = "@duckdb/node-api";

/** Says what is wrong, unless a version of DuckDB is installed that has all we use. Later ones are let through. */
export function checkInstallation(): string | undefined {
  const range: string = createRequire(import.meta.url)("../../package.json").devDependencies[PACKAGE];
  const [oldest] = /\d\S*/.exec(range)!;
  const remedy = `Install it with: npm install ${PACKAGE}@${oldest}`;
  const found = installedVersion();
  if (found === undefined) return `Queries need the package ${PACKAGE}. ${remedy}`;
  if (found.localeCompare(oldest, "en", { numeric: true }) >= 0) return undefined;
  return `Queries need ${PACKAGE} ${oldest} or later, and ${found} is installed. ${remedy}`;
}

function installedVersion(): string | undefined {
  try {
    return createRequire(import.meta.url)(`${PACKAGE}/package.json`).version;
  } catch {
    return undefined;
  }
}
