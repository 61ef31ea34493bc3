import { field, UniqueNames, zoneOption, type DataType } from "@headrace/core";
import { rangeOf } from "../limits.js";
import { membersOf, type Member, type Model, type Use } from "../model.js";
import type { ColumnModel } from "../transcode/column-model.js";
import { columnModelOf } from "../transcode/source.js";
import { telecomLeaf } from "./field-decoders.js";
import { integerLeaf, standardLeaf, type IntegerWidth, type Leaf } from "./leaves.js";

/** Past this many fields, the deepest levels become JSON text, as recursion does. */
const MAX_FIELDS = 50_000;
export const MAX_LEVELS = 60;

const JAVA_KEYWORDS = new Set(
  (
    "abstract assert boolean break byte case catch char class const continue default do double else enum extends false final " +
    "finally float for goto if implements import instanceof int interface long native new null package private protected public " +
    "return short static strictfp super switch synchronized this throw throws transient true try void volatile while"
  ).split(" "),
);

/** The choices that turn a model into columns. Plain JSON. */
export interface Mapping {
  readonly camelCase: boolean;
  readonly telecom: boolean;
  readonly timeZone?: string;
  /** Structures nested deeper become JSON text. */
  readonly maxDepth: number;
  /** By path or type name: the INTEGERs that are wider than their constraints say. */
  readonly widths: Readonly<Record<string, IntegerWidth>>;
  /** The paths of fields that have a telecom type's name, but not its layout. */
  readonly undecoded: readonly string[];
}

/** One place in the tree that a type unfolds into. */
export interface Shape {
  /** Member names from the row, with dots between. Lists add none. */
  readonly path: string;
  readonly use: Use;
  readonly type: DataType;
  /** Absent for a struct or a list. */
  readonly leaf?: Leaf;
  /** Whether `leaf` was chosen by the name of a telecom type. */
  readonly guessed?: boolean;
  /** Whether `leaf` is the one that the standard's type calls for. */
  readonly standard?: boolean;
  /** A struct's members, or a list's element. */
  readonly children: readonly Shape[];
  /** Where this is a member. */
  readonly member?: Member;
}

/** Unfolds a model's types into shapes. */
export class Mapper {
  /** That of the BER which the kernel reads. */
  readonly model: Model;
  readonly #columns: ColumnModel;
  readonly #mapping: Mapping;
  readonly #userLeaves: ReadonlyMap<string, Leaf>;

  constructor(model: Model, mapping: Mapping, userLeaves: ReadonlyMap<string, Leaf> = new Map()) {
    this.#columns = columnModelOf(model);
    this.model = this.#columns.model;
    this.#mapping = mapping;
    this.#userLeaves = userLeaves;
  }

  /** `given` is a use of the model that the mapper was made with. */
  shape(given: Use, path = ""): Shape {
    const use = this.#columns.useOf(given);
    for (let depth = this.#mapping.maxDepth; ; depth = Math.min(depth - 1, 16)) {
      const shape = this.#unfold(use, path, depth, false);
      if (shape) return shape;
    }
  }

  /** A few levels of a value that is on its way to JSON, where every INTEGER can be exact. */
  jsonShape(use: Use, path: string): Shape {
    return this.#unfold(use, path, 3, true) ?? this.#unfold(use, path, 1, true)!;
  }

  /** Undefined if it has too many fields, and a lesser depth could help. */
  #unfold(root: Use, rootPath: string, maxDepth: number, exact: boolean): Shape | undefined {
    const entered = new Set<number>();
    let count = 0;
    const visit = (use: Use, path: string, member?: Member): Shape => {
      const full = ++count > MAX_FIELDS && maxDepth > 1;
      const found = this.#leaf(use, path, exact);
      if (found) return { path, use, member, type: found.leaf.type, children: [], ...found };
      if (entered.has(use.definition) || entered.size >= maxDepth || full) {
        return {
          path,
          use,
          member,
          type: "string",
          children: [],
          leaf: { type: "string", collect: "encoding", by: "json", use },
        };
      }
      entered.add(use.definition);
      const definition = this.model.definitions[use.definition];
      const children =
        definition.kind === "list"
          ? [visit(definition.element, path)]
          : membersOf(this.model, use).map((inner) =>
              visit(inner.use, path ? `${path}.${inner.name}` : inner.name, inner),
            );
      entered.delete(use.definition);
      const type: DataType =
        definition.kind === "list" ? { kind: "array", element: children[0].type } : this.#structType(children);
      return { path, use, member, type, children };
    };
    const shape = visit(root, rootPath);
    return count > MAX_FIELDS && maxDepth > 1 ? undefined : shape;
  }

  #structType(children: readonly Shape[]): DataType {
    const names = new UniqueNames();
    const columnName = (name: string): string => (this.#mapping.camelCase ? names.claim(camelCase(name)) : name);
    return { kind: "struct", fields: children.map(({ member, type }) => field(columnName(member!.name), type)) };
  }

  #leaf(
    use: Use,
    path: string,
    exact: boolean,
  ): (Pick<Required<Shape>, "leaf"> & Pick<Shape, "guessed" | "standard">) | undefined {
    const { telecom, undecoded, widths, timeZone } = this.#mapping;
    const definition = this.model.definitions[use.definition];
    const standard = standardLeaf(definition, zoneOption(timeZone));
    // A list and its element share a path, which means the element.
    const keys = definition.kind === "list" ? use.names : [path, ...use.names];
    const own = keys.map((key) => this.#userLeaves.get(key)).find(Boolean);
    if (own)
      return { leaf: { ...own, collect: standard && standard.collect !== "encoding" ? "contents" : "encoding" } };

    const guess = telecom && !undecoded.includes(path) ? telecomLeaf(this.model, use) : undefined;
    if (guess) return { leaf: guess, guessed: true };
    if (definition.kind !== "integer") return standard && { leaf: standard, standard: true };
    // Only in BER can an encoder forget the zero before a top bit.
    const range = this.model.tagless ? undefined : rangeOf(use.limits?.values);
    if (exact) return { leaf: integerLeaf("text", range), standard: true };
    const widened = keys.filter((key) => Object.hasOwn(widths, key)).map((key) => widths[key]);
    return {
      leaf: integerLeaf(widened.includes("text") ? "text" : (widened[0] ?? (use.small ? "int" : "long")), range),
    };
  }
}

/** The original reader's names: `call-id` is `callId`, and a Java keyword gains an underscore. */
export function camelCase(name: string): string {
  const camel = name.replace(/[-_]+(.)/g, (_, letter: string) => letter.toUpperCase());
  return JAVA_KEYWORDS.has(camel) ? `${camel}_` : camel;
}

export function* allShapes(shape: Shape): Generator<Shape> {
  yield shape;
  for (const child of shape.children) yield* allShapes(child);
}
