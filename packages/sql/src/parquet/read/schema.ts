// From the footer's flat list of elements to nodes. Lists, maps and names follow DuckDB's rules, as types do.
import { foldCase } from "../../text/case.js";
import { Converted, Physical, Repetition } from "../constants.js";
import { damaged, required, tooLarge, unsupported } from "./errors.js";
import { leafType } from "./leaf-types.js";
import type { SchemaElement } from "./metadata.js";
import type { Leaf, Levels, Member, Node, Struct } from "./nodes.js";

/** A level must fit a byte. */
const MAX_NESTING = 250;
const INT96_BYTES = 12;
const TOP: Levels = { depth: 0, slotLevel: 0, validLevel: 0 };

export function readSchema(elements: readonly SchemaElement[]): Struct {
  return new SchemaReader(elements).root();
}

/** The elements come depth first, each with the number of its children. */
class SchemaReader {
  readonly #elements: readonly SchemaElement[];
  #next = 0;
  #leafCount = 0;

  constructor(elements: readonly SchemaElement[]) {
    this.#elements = elements;
  }

  root(): Struct {
    const children = this.#children(this.#take(), TOP, []);
    if (children.length === 0) throw unsupported("a file without columns");
    if (this.#next < this.#elements.length) throw damaged("its schema has fields that belong nowhere");
    return { kind: "struct", ...TOP, members: named(children, (index) => `C${index}`) };
  }

  #take(): SchemaElement {
    return required(this.#elements[this.#next++], "a field of the schema");
  }

  #children(parent: SchemaElement, levels: Levels, path: readonly string[]): Member[] {
    if (path.length > MAX_NESTING) throw tooLarge(`fields may nest up to ${MAX_NESTING} deep`, "Write them flatter.");
    const children: Member[] = [];
    while (children.length < (parent.childCount ?? 0)) {
      const element = this.#take();
      const name = required(element.name, "a field's name");
      children.push({ name, node: this.#node(element, parent, levels, [...path, name]), isRenamed: false });
    }
    return children;
  }

  #node(element: SchemaElement, parent: SchemaElement, above: Levels, path: readonly string[]): Node {
    const levels = levelsOf(element, above);
    const node =
      (element.childCount ?? 0) > 0 || isEmptyGroup(element)
        ? group(element, parent, levels, this.#children(element, levels, path))
        : this.#leaf(element, levels, path);
    return element.repetition === Repetition.Repeated ? { kind: "list", ...above, element: node } : node;
  }

  #leaf(element: SchemaElement, levels: Levels, path: readonly string[]): Leaf {
    const type = leafType(element);
    const physical = element.physical!;
    const length = physical === Physical.Int96 ? INT96_BYTES : (element.length ?? 0);
    return { kind: "leaf", ...levels, ...type, index: this.#leafCount++, path: path.join("."), physical, length };
  }
}

export function isEmptyGroup({ physical, childCount }: SchemaElement): boolean {
  return physical === undefined && childCount === 0;
}

function levelsOf({ repetition = Repetition.Required }: SchemaElement, above: Levels): Levels {
  const validLevel = above.validLevel + 1;
  if (repetition === Repetition.Required) return above;
  if (repetition === Repetition.Optional) return { ...above, validLevel };
  if (repetition === Repetition.Repeated) return { depth: above.depth + 1, slotLevel: validLevel, validLevel };
  throw damaged("a field is neither required, optional nor repeated");
}

/** A group that merely wraps one child, as those of a list in any of its forms do, stands for that child. */
function group(element: SchemaElement, parent: SchemaElement, levels: Levels, children: readonly Member[]): Node {
  const { converted, repetition } = element;
  const isRepeated = repetition === Repetition.Repeated;
  if (isMap(parent) || (converted === Converted.MapKeyValue && !isMap(element))) {
    if (children.length !== 2) throw unsupported("a map without values");
    if (!isRepeated) throw damaged("the entries of a map are not repeated");
    const [key, value] = children;
    return {
      kind: "struct",
      ...levels,
      members: [
        { ...key, name: "key" },
        { ...value, name: "value" },
      ],
    };
  }
  const isWrapper = isRepeated || converted === Converted.List || isMap(element);
  if (isWrapper && children.length === 1) return children[0].node;
  return { kind: "struct", ...levels, members: named(children, (index) => `_${index + 1}`) };
}

/** Old writers gave a map the annotation of its entries. */
function isMap({ converted, repetition, childCount }: SchemaElement): boolean {
  const isMislabelled = converted === Converted.MapKeyValue && repetition !== Repetition.Repeated;
  return childCount === 1 && (converted === Converted.Map || isMislabelled);
}

/** Gives names that differ in more than case, and are not empty. */
function named(members: readonly Member[], nameAt: (index: number) => string): Member[] {
  const distinct = withSuffixes(members);
  if (distinct.every(({ name }) => name !== "")) return distinct;
  return withSuffixes(distinct.map((member, index) => ({ ...member, name: member.name || nameAt(index) })));
}

function withSuffixes(members: readonly Member[]): Member[] {
  const repeats = new Map<string, number>();
  return members.map((member) => {
    let { name } = member;
    while (repeats.has(foldCase(name))) {
      const count = repeats.get(foldCase(name))! + 1;
      repeats.set(foldCase(name), count);
      name += `_${count}`;
    }
    repeats.set(foldCase(name), 0);
    return name === member.name ? member : { ...member, name, isRenamed: member.name !== "" };
  });
}
