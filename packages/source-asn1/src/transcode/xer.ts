import { quoted } from "@headrace/core";
import {
  contentsOf,
  describeType,
  membersOf,
  type Contents,
  type Definition,
  type Member,
  type Model,
  type Use,
} from "../model.js";
import { defaultOf, UNKNOWN_TAG } from "./column-model.js";
import { Transcoder, Unreadable } from "./transcoder.js";
import { hexBytes, leafContents, wordOf } from "./xer-leaves.js";
import { childrenOf, parseXml, textOf, type XmlElement } from "./xml.js";

/** Reads basic XER. */
export class XerTranscoder extends Transcoder {
  readonly #row: Use;
  readonly #isListed: boolean;
  readonly #byName = new Map<readonly Member[], Map<string, Member>>();

  /** `isListed` says that the rows are the elements of a list. */
  constructor(model: Model, row: Use, isListed: boolean) {
    super(model);
    this.#row = row;
    this.#isListed = isListed;
  }

  protected transcode(bytes: Buffer, start: number, end: number): void {
    const element = parseXml(bytes.toString("utf8", start, end));
    const row = this.#row;
    if (this.#isListed) return this.#element(row, element);
    if (!row.names.includes(element.name)) throw new Unreadable(`is a ${quoted(element.name)}, not a ${row.names[0]}`);
    this.#value(row, element);
  }

  /** Writes the value that lies within an element, unless it is invalid. */
  #value(use: Use, element: XmlElement): void {
    const { out } = this;
    const definition = this.model.definitions[use.definition];
    const contents = contentsOf(this.model, use);
    const isHolder = contents !== undefined || definition.kind === "open";
    this.#remarkOnAttributes(element);
    if (!isHolder && !("members" in definition) && definition.kind !== "list")
      return this.#leaf(use, definition, element);

    const starts = out.openAll(use.tags, true);
    if (isHolder) this.#holder(definition, contents, element);
    else if (definition.kind === "list")
      for (const child of this.#children(element)) this.#element(definition.element, child);
    else this.identifiers.within(membersOf(this.model, use), () => this.#members(use, element));
    out.closeAll(starts);
  }

  #leaf(use: Use, definition: Definition, element: XmlElement): void {
    const contents = leafContents(definition, element);
    if (contents) {
      const starts = this.out.openAll(use.tags, false);
      this.out.put(contents);
      return this.out.closeAll(starts);
    }
    const text = wordOf(element) ?? element.source;
    if (definition.kind === "enumerated")
      this.remark("unknown", `${this.place} is the unknown item ${quoted(text)}`, text);
    else
      this.remark("invalid", `${quoted(text)} in ${this.place} is not a valid ${describeType(this.model, use)}`, text);
  }

  /** In a list, a value that is an element by itself needs no other around it. */
  #element(use: Use, element: XmlElement): void {
    const { kind } = this.model.definitions[use.definition];
    const isBare =
      kind === "open" ||
      (kind === "choice" && this.#memberNamed(use, element.name) !== undefined) ||
      ((kind === "boolean" || kind === "enumerated") && element.content.length === 0);
    this.enter("");
    this.#value(use, isBare ? { name: "", attributes: {}, content: [element], source: element.source } : element);
    this.depth--;
  }

  #members(use: Use, element: XmlElement): void {
    const { out } = this;
    const children = this.#children(element);
    const isChoice = this.model.definitions[use.definition].kind === "choice";
    if (isChoice && children.length !== 1)
      throw new Unreadable(`has ${children.length} alternatives, and must have one`);
    const present = new Set<Member>();
    for (const child of children) {
      const member = this.#memberNamed(use, child.name);
      if (!member) {
        this.remark("unknown", `${this.place} has an unknown member ${quoted(child.name)}`, child.source, child.name);
        continue;
      }
      const start = out.length;
      present.add(member);
      this.enter(member.name);
      this.#value(member.use, child);
      this.depth--;
      this.identifiers.learn(member, out.bytes, start, out.length);
    }
    if (!isChoice) for (const member of membersOf(this.model, use)) if (!present.has(member)) this.#absent(member);
  }

  #absent(member: Member): void {
    const fallback = defaultOf(this.model, member);
    if (fallback) this.out.put(fallback);
    if (member.optional) return;
    this.enter(member.name);
    this.remark("incomplete", `${this.place} is mandatory, but absent`);
    this.depth--;
  }

  /** What is held is an element with its type's name. A string may also have that element as hex. */
  #holder(definition: Definition, contents: Contents | undefined, element: XmlElement): void {
    const { out } = this;
    const selected = this.identifiers.select(contents);
    const children = childrenOf(element);
    const held = (): XmlElement =>
      children.length === 1 ? children[0] : parseXml(hexBytes(textOf(element))?.toString() ?? "");
    const fault = selected && this.attempt(() => this.asSelected(selected, () => this.#value(selected.use, held())));
    if (selected && fault === undefined) return;

    const hasUnknown = !contents || "slot" in contents;
    if (fault !== undefined) this.remark(hasUnknown ? "undecoded" : "invalid", fault, element.source);
    if (!hasUnknown) return;
    const text = Buffer.from(children.length > 0 ? children.map(({ source }) => source).join("") : textOf(element));
    const isBits = definition.kind === "bits";
    const plain = children.length > 0 ? undefined : leafContents(isBits ? definition : { kind: "octets" }, element);
    const start = out.open(UNKNOWN_TAG, false);
    if (isBits && !plain) out.byte(0);
    out.put(plain ?? text);
    out.close(start);
  }

  #children(element: XmlElement): XmlElement[] {
    const text = textOf(element).trim();
    if (text !== "") this.remark("invalid", `${this.place} has the text ${quoted(text)} where elements belong`, text);
    return childrenOf(element);
  }

  #remarkOnAttributes({ attributes }: XmlElement): void {
    for (const name in attributes) {
      if (/^(xmlns|xsi|xml)(:|$)/.test(name)) continue;
      this.remark(
        "unknown",
        `${this.place} has an attribute ${quoted(name)}, as basic XER never does`,
        attributes[name],
        `@${name}`,
      );
    }
  }

  #memberNamed(use: Use, name: string): Member | undefined {
    const members = membersOf(this.model, use);
    if (!this.#byName.has(members)) this.#byName.set(members, new Map(members.map((member) => [member.name, member])));
    return this.#byName.get(members)!.get(name);
  }
}
