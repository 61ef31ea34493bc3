import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import type { PluginReference } from "@headrace/core";
// Jest fails to link plugins that load at the same time and share a module which it has not loaded yet.
import "@headrace/core/kernel";
import "@headrace/core/plugin";

/** The URL of one of our packages, with the `#exportName` that may follow its name. */
function locate(module: string): string {
  const [name, exportName] = module.split("#");
  // Not every test runner has the first way.
  const url = import.meta.resolve?.(name) ?? pathToFileURL(createRequire(import.meta.url).resolve(name)).href;
  return exportName ? `${url}#${exportName}` : url;
}

function provider(module: string, ...names: string[]): PluginReference {
  return { kind: "provider", names, module: locate(module) };
}

/** The plugins that come with the package. Each is imported when it is first used. */
export const BUNDLED_PLUGINS: readonly PluginReference[] = [
  provider("@headrace/source-cef", "cef", "com.bp.sds.cef", "nl.anchormen.spark.cef.CefSource"),
  provider("@headrace/source-json", "json", "jsonl"),
  provider("@headrace/source-csv", "csv"),
  provider("@headrace/source-arrow", "arrow"),
  provider("@headrace/sql/parquet", "parquet"),
  provider("@headrace/source-asn1", "asn1", "asn1V1"),
  provider("@headrace/source-asn1", "asn1-records"),
  provider("@headrace/source-asn1", "asn1-dump"),
  provider("@headrace/source-webhdfs", "webhdfs"),
  { kind: "store", names: ["webhdfs", "swebhdfs"], module: locate("@headrace/source-webhdfs") },
];

/** The bundled plugins whose names users may have given to their own. Every new one belongs here, with `givesWay`. */
export const PLUGINS_GIVING_WAY: readonly PluginReference[] = [
  { ...provider("@headrace/source-cef#leef", "leef"), givesWay: true },
  { ...provider("@headrace/source-cef#syslog", "syslog"), givesWay: true },
];
