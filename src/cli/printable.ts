import { printable, schemaToDDL, type Schema } from "@headrace/core";

/** DDL in which each name that a terminal would act on is escaped, in a form that `--schema` reads back. */
export function printableDdl(schema: Schema): string {
  return schemaToDDL(schema).replace(/`(?:[^`]|``)*`/g, (name) => {
    const isHarmless = name.split(/[\n\t]/).every((part) => printable(part) === part);
    return isHarmless ? name : `e${printable(name.replaceAll("\\", "\\\\"))}`;
  });
}

/** JSON leaves some control characters as they are. Their escapes mean the same. */
export function printableJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(/[^\n]+/g, printable);
}
