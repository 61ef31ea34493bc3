import { columnFromValues, textReader } from "@headrace/core";
import { convertLeaf } from "../decode/convert.js";
import { telecomLeaf } from "../mapping/field-decoders.js";
import { standardLeaf } from "../mapping/leaves.js";
import type { Definition, Model, Use } from "../model.js";
import { universalType } from "../tags.js";

export const PREVIEW_BYTES = 64;

/** A primitive value in words: as its type if that is known, else as text if it looks like it, else in hex. */
export function preview(
  contents: Buffer,
  length: number,
  tag: number,
  model: Model | undefined,
  use: Use | undefined,
): string {
  const kind = universalType(tag)?.[2];
  const declared = use && model!.definitions[use.definition];
  const definition = declared && declared.kind !== "open" ? declared : kind && ({ kind, items: [] } as Definition);
  const text = length > PREVIEW_BYTES || !definition ? undefined : typed(contents, definition, model, use);
  if (text !== undefined) return text;
  const printable = contents.length > 2 && contents.every((byte) => byte >= 0x20 && byte < 0x7f);
  return (
    (printable ? JSON.stringify(contents.toString()) : contents.toString("hex")) + (length > PREVIEW_BYTES ? "…" : "")
  );
}

function typed(
  contents: Buffer,
  definition: Definition,
  model: Model | undefined,
  use: Use | undefined,
): string | undefined {
  if (definition.kind === "null") return "";

  const leaf = (use && telecomLeaf(model!, use)) ?? standardLeaf(definition, () => 0);
  if (!leaf || leaf.by === "json" || leaf.type === "binary" || leaf.collect === "bits") return undefined;
  const text =
    textReader(
      leaf.type,
      convertLeaf(leaf, columnFromValues("", "binary", [contents]), () => undefined),
    )(0) ?? undefined;
  return leaf.by === "text" ? JSON.stringify(text) : text;
}
