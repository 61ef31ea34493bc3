// Finds the values of a column that break their constraints.
import { isAscii } from "node:buffer";
import { isValid, type Column } from "@headrace/core";
import { ALPHABETS, isConstrained, rangeOf, sizeViolation, violation } from "../limits.js";
import type { Shape } from "../mapping/shape.js";
import type { Model } from "../model.js";
import { cellBytes } from "./convert.js";

export interface Violation {
  readonly row: number;
  readonly violation: string;
}

/** `finished` is the column, if the kernel could make it. `contents` gives its values' bytes, which takes longer. */
export function findViolations(
  model: Model,
  { use, leaf }: Shape,
  finished: Column | undefined,
  contents: () => Column,
): Violation[] {
  const definition = model.definitions[use.definition];
  const { kind } = definition;
  if (!isConstrained(use, definition) || leaf?.collect === "encoding") return [];
  const { values, sizes, alphabet } = use.limits ?? {};
  if (kind === "list") return inRows(finished!, (row) => sizeViolation(sizes, lengthAt(finished!, row), "elements"));
  if (finished && kind === "enumerated" && typeof leaf?.fill === "object") return [];
  if (finished && kind === "integer" && (leaf?.fill === "int" || leaf?.fill === "long")) {
    const range = rangeOf(values)!;
    const numbers = finished.values!;
    return inRows(finished, (row) =>
      range.allows(numbers[row]) ? undefined : `is ${numbers[row]}, which is outside ${range}`,
    );
  }
  const cells = contents();
  const isByLength =
    kind === "octets" || (definition.kind === "text" && !alphabet && isPlainText(cells, definition.builtIn));
  if (isByLength)
    return inRows(cells, (row) => sizeViolation(sizes, lengthAt(cells, row), kind === "text" ? "characters" : "bytes"));
  return inRows(cells, (row) => violation(use, definition, cellBytes(cells, row)));
}

/** Whether each byte is one character, and one that the built-in type has. */
function isPlainText({ values }: Column, builtIn: string | undefined): boolean {
  const bytes = values as Uint8Array;
  const alphabet = ALPHABETS.get(builtIn);
  return isAscii(bytes) && (!alphabet || builtIn === "IA5String" || bytes.every((byte) => alphabet.has(byte)));
}

function lengthAt({ offsets }: Column, row: number): number {
  return offsets![row + 1] - offsets![row];
}

function inRows(column: Column, check: (row: number) => string | undefined): Violation[] {
  const found: Violation[] = [];
  for (let row = 0; row < column.length; row++) {
    const text = isValid(column, row) ? check(row) : undefined;
    if (text !== undefined) found.push({ row, violation: text });
  }
  return found;
}
