import type { Parse } from "../plan/plan.js";
import { UniqueNames } from "../schema/names.js";
import { field, fieldNames, type Schema } from "../schema/types.js";

/** The parsed columns as they stand beside the others. Any may be null, since any cell may be. */
export function besideOthers(parsed: Schema, others: Schema): Pick<Parse, "added" | "renamed"> {
  const taken = new UniqueNames(fieldNames(others));
  // A parsed `src_1` keeps its name, so a parsed `src` that must give way becomes `src_2`.
  const all = new UniqueNames([...fieldNames(others), ...fieldNames(parsed)]);
  const names = fieldNames(parsed).map((original) => ({
    name: taken.has(original) ? all.claim(original) : original,
    original,
  }));
  return {
    added: { fields: parsed.fields.map(({ type }, index) => field(names[index].name, type)) },
    renamed: names.filter(({ name, original }) => name !== original),
  };
}
