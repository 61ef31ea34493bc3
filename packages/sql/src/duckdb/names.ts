import { UniqueNames, type Schema } from "@headrace/core";

/** The names that fields have in DuckDB, where none is empty and no two differ in case alone. */
export function sqlNames({ fields }: Schema): string[] {
  const names = new UniqueNames();
  return fields.map(({ name }) => names.claim(name.replaceAll("\0", "_") || "_"));
}
