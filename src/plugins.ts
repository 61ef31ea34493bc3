import type { PluginReference } from "@headrace/core";

const provider = (module: string, ...names: string[]): PluginReference => ({
  kind: "provider",
  names,
  module: import.meta.resolve(module),
});

/** The plugins that come with the package. Each is imported when it is first used. */
export const BUNDLED_PLUGINS: readonly PluginReference[] = [
  provider("@headrace/source-cef", "cef", "com.bp.sds.cef", "nl.anchormen.spark.cef.CefSource"),
  provider("@headrace/source-json", "json", "jsonl"),
  provider("@headrace/source-csv", "csv"),
  provider("@headrace/source-arrow", "arrow"),
  provider("@headrace/sql", "parquet"),
  provider("@headrace/source-asn1", "asn1", "asn1V1"),
  provider("@headrace/source-asn1", "asn1-records"),
  provider("@headrace/source-asn1", "asn1-dump"),
  provider("@headrace/source-webhdfs", "webhdfs"),
  { kind: "store", names: ["webhdfs", "swebhdfs"], module: import.meta.resolve("@headrace/source-webhdfs") },
];

/** A format that gives way, as in `providerGivingWay("@headrace/source-cef#leef", "leef")`. */
function providerGivingWay(module: string, ...names: string[]): PluginReference {
  const [specifier, exportName] = module.split("#");
  const url = import.meta.resolve(specifier);
  return { kind: "provider", names, module: exportName ? `${url}#${exportName}` : url, givesWay: true };
}

/** The bundled plugins whose names users may have given to their own. Every new one belongs here, with `givesWay`. */
export const PLUGINS_GIVING_WAY: readonly PluginReference[] = [
  providerGivingWay("@headrace/source-cef#leef", "leef"),
  providerGivingWay("@headrace/source-cef#syslog", "syslog"),
];
