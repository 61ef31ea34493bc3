// The kernel reads only BER, and knows nothing of open types. So a transcoder turns each record into BER in which an
// open type is a CHOICE, with a tag for each of its types. This is the model of that BER.
import { contentsOf, usesIn, type Definition, type Member, type Model, type Table, type Use } from "../model.js";
import { universal } from "../tags.js";

/** The column for the bytes of a value whose identifier is not known. */
export const UNKNOWN = "unknown";
/** No standard has universal tags this high. */
export const UNKNOWN_TAG = universal(64);

export const alternativeTag = (index: number): number => universal(65 + index);

export class ColumnModel {
  readonly model: Model;
  readonly #wire: Model;
  readonly #definitions: Definition[];
  readonly #choices = new Map<Table, number>();
  readonly #bytes: number;

  /** `transcodeDefault` gives a member's default in the new form. */
  constructor(wire: Model, transcodeDefault: (member: Member) => string | undefined) {
    this.#wire = wire;
    this.#definitions = [...wire.definitions];
    this.#bytes = this.#definitions.push({ kind: "octets" }) - 1;
    wire.definitions.forEach((definition, index) => {
      if (definition.kind === "list")
        this.#definitions[index] = { ...definition, element: this.useOf(definition.element) };
      if (!("members" in definition)) return;
      // Without tags, the transcoder itself checks what is mandatory, fills in defaults, and gives members in any order.
      const members = definition.members.map((member) => ({
        ...member,
        use: this.useOf(member.use),
        optional: member.optional || wire.tagless === true,
        default: wire.tagless ? undefined : transcodeDefault(member),
      }));
      const kind = wire.tagless && definition.kind === "sequence" ? "set" : definition.kind;
      this.#definitions[index] = { ...definition, kind, members };
    });
    this.model = { definitions: this.#definitions, root: this.useOf(wire.root), tagless: wire.tagless };
  }

  /** A string's own tag stays, as an explicit one around what it holds. */
  useOf(use: Use): Use {
    const contents = contentsOf(this.#wire, use);
    const { tags, names } = use;
    if (contents && "only" in contents) {
      const inner = this.useOf(contents.only);
      return { ...inner, tags: [...tags, ...inner.tags], names: [...names, ...inner.names] };
    }
    if (contents) return { tags, names, definition: this.#choiceOf(contents, use) };
    const isOpaque = this.#wire.tagless && this.#wire.definitions[use.definition].kind === "open";
    return isOpaque ? { tags: [...tags, UNKNOWN_TAG], names, definition: this.#bytes } : use;
  }

  #choiceOf(table: Table, holder: Use): number {
    if (this.#choices.has(table)) return this.#choices.get(table)!;
    const members = table.alternatives.map(({ name, use, mixed }, index): Member => {
      const inner = this.useOf(use);
      return {
        name,
        use: { ...inner, tags: [alternativeTag(index), ...inner.tags] },
        optional: true,
        unchecked: mixed,
      };
    });
    const definition = this.#wire.definitions[holder.definition].kind === "bits" ? holder.definition : this.#bytes;
    members.push({ name: UNKNOWN, use: { tags: [UNKNOWN_TAG], definition, names: [] }, optional: true });
    this.#choices.set(table, this.#definitions.push({ kind: "choice", members }) - 1);
    return this.#choices.get(table)!;
  }
}

/** What stands for a member that PER or XER left out. One with an open type in it has no such form. */
export function defaultOf(model: Model, { use, default: hex }: Member): Buffer | undefined {
  return hex === undefined || isChanged(model, use) ? undefined : Buffer.from(hex, "hex");
}

const changing = new WeakMap<Model, Set<number>>();

/** Whether the BER for the kernel differs from a value's own BER, in the value or anywhere within it. */
export function isChanged(model: Model, use: Use): boolean {
  if (!changing.has(model)) changing.set(model, changedDefinitions(model));
  return contentsOf(model, use) !== undefined || changing.get(model)!.has(use.definition);
}

function changedDefinitions(model: Model): Set<number> {
  const changed = new Set<number>();
  const users = model.definitions.map((): number[] => []);
  model.definitions.forEach((definition, index) => {
    const uses = usesIn(definition);
    for (const use of uses) users[use.definition].push(index);
    if ((model.tagless && definition.kind === "open") || uses.some((use) => contentsOf(model, use))) changed.add(index);
  });
  for (const index of changed) for (const user of users[index]) changed.add(user);
  return changed;
}
