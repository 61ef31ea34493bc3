import { importModule } from "../plugin/modules.js";
import { findOwnPackage, findPackage } from "../plugin/packages.js";
import type { SqlEngine } from "../plugin/sql.js";
import { HeadraceError } from "../support/errors.js";

const ENGINE = "@headrace/sql";

/** It is looked for beside core first, where the package `headrace` keeps it. */
export async function loadSqlEngine(): Promise<SqlEngine> {
  const module = (await findOwnPackage(ENGINE)) ?? (await findPackage(ENGINE));
  if (module) return (await importModule(`${module}#planSql`)) as SqlEngine;
  throw new HeadraceError("PLUGIN_FAILED", `SQL needs the package ${ENGINE}. Install it.`);
}
