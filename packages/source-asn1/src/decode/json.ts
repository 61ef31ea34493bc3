import { isArray, isValid, jsonReader, textReader, type Column } from "@headrace/core";
import type { Shape } from "../mapping/shape.js";
import type { Model } from "../model.js";

/** Reads a decoded column as JSON, leaving absent members out. */
export function shapeJsonReader(model: Model, shape: Shape, column: Column): (row: number) => string | null {
  const read = presentJson(model, shape, column);
  return (row) => (isValid(column, row) ? read(row) : null);
}

function presentJson(model: Model, shape: Shape, column: Column): (row: number) => string | null {
  if (shape.leaf) {
    // Nested JSON and exact INTEGERs are in string columns, but are not strings.
    const verbatim =
      shape.leaf.by === "json" || (model.definitions[shape.use.definition].kind === "integer" && shape.standard);
    return (verbatim ? textReader : jsonReader)(shape.type, column);
  }
  const children = shape.children.map((child, index) => shapeJsonReader(model, child, column.children![index]));
  if (isArray(shape.type)) {
    const offsets = column.offsets!;
    return (row) =>
      `[${Array.from({ length: offsets[row + 1] - offsets[row] }, (_, index) => children[0](offsets[row] + index) ?? "null").join(",")}]`;
  }
  const keys = shape.children.map(({ member }) => JSON.stringify(member!.name));
  return (row) => {
    const members = children.map((read) => read(row));
    return `{${members.flatMap((text, index) => (text === null ? [] : `${keys[index]}:${text}`)).join(",")}}`;
  };
}
