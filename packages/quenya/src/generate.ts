import { isArray, isStruct, UniqueNames, type DataFrame, type DataType } from "@headrace/core";
import { nameText, pathText, typeText, type CastType } from "./syntax.js";

/** A leaf or an array, before aliases are chosen. */
interface Line {
  /** The array whose element this lies in. */
  readonly parent?: Line;
  /** From the row, or from that element. */
  readonly path: readonly string[];
  /** All the names from the row. */
  readonly names: readonly string[];
  readonly depth: number;
  /** Absent for an array. */
  readonly type?: CastType;
}

/**
 * A program that makes a column of every leaf, and explodes every array. Short aliases are qualified only where they would collide.
 *
 * @example
 * const flat = quenya.execute(quenya.compile(quenya.getDsl(df)), df);
 */
export function getDsl(df: DataFrame<object>, fullNames = true): string {
  const lines = df.schema.fields.flatMap(({ name, type }) => linesOf(type, { path: [name], names: [name], depth: 0 }));
  const uses = new Map<string, Set<string>>();
  const short = ({ names }: Line): string => names.at(-1)!.toLowerCase();
  for (const line of lines) uses.set(short(line), (uses.get(short(line)) ?? new Set()).add(JSON.stringify(line.names)));
  const wanted = (line: Line): string =>
    fullNames || uses.get(short(line))!.size > 1 ? line.names.join("_") : line.names.at(-1)!;

  const outputs = new UniqueNames();
  // An alias after "@" hides any column of that name from the lines below it.
  const inputs = df.schema.fields.map(({ name }) => name);
  const bindings = new UniqueNames(inputs);
  const hidesOnlyItself = (name: string): boolean =>
    inputs.filter((input) => input.toLowerCase() === name.toLowerCase()).length === 1;
  const aliases = new Map<Line, string>();
  return lines
    .map((line) => {
      const { parent, path, depth, type } = line;
      const from = parent ? [aliases.get(parent)!, ...path] : path;
      const start = "\t".repeat(depth) + pathText(from);
      if (type) return `${start}$${nameText(outputs.claim(wanted(line)), false)}:${typeText(type)}`;
      aliases.set(
        line,
        from.length === 1 && (parent || hidesOnlyItself(from[0])) ? from[0] : bindings.claim(wanted(line)),
      );
      return `${start}@${nameText(aliases.get(line)!, false)}`;
    })
    .join("\n");
}

/**
 * Prints what `getDsl` gives.
 *
 * @example
 * quenya.printDsl(df, false);
 */
export function printDsl(df: DataFrame<object>, fullNames = true): void {
  console.log(getDsl(df, fullNames));
}

function linesOf(type: DataType, line: Line): Line[] {
  if (isStruct(type))
    return type.fields.flatMap((field) =>
      linesOf(field.type, { ...line, path: [...line.path, field.name], names: [...line.names, field.name] }),
    );
  return isArray(type)
    ? [line, ...linesOf(type.element, { parent: line, path: [], names: line.names, depth: line.depth + 1 })]
    : [{ ...line, type }];
}
