import { HeadraceError, quoted } from "@headrace/core";
import { checkValue, firstValue } from "../ber.js";
import { BerWriter } from "../ber-writer.js";
import { MAX_DEPTH } from "../constants.js";
import { sizeViolation, violation } from "../limits.js";
import { telecomTypeOf } from "../mapping/field-decoders.js";
import { camelCase } from "../mapping/shape.js";
import {
  contentsOf,
  describeType,
  startTags,
  type Contents,
  type Definition,
  type Member,
  type Model,
  type Structure,
  type Use,
} from "../model.js";
import { compareTags } from "../tags.js";
import { UNKNOWN } from "../transcode/column-model.js";
import { Identifiers } from "../transcode/members.js";
import { isMembers, parseCell, type Cell, type Members } from "./cells.js";
import { memberNamed } from "./columns.js";
import { bytesOf, leafContents, type Clock } from "./leaves.js";
import { ipAddressEncoding, telecomBytes } from "./telecom.js";

export interface DerSettings {
  readonly telecom: boolean;
  /** Flat columns cannot tell an empty struct from an absent one. */
  readonly isFlat: boolean;
  readonly clock: Clock;
}

/** Writes rows as DER, one after another. */
export class DerWriter {
  readonly #model: Model;
  readonly #settings: DerSettings;
  readonly #identifiers: Identifiers;
  readonly #out = new BerWriter();
  /** The names and indexes that lead to the current value. */
  readonly #trail: (string | number)[] = [];
  #rows = 0;

  constructor(model: Model, settings: DerSettings) {
    this.#model = model;
    this.#settings = settings;
    this.#identifiers = new Identifiers(model);
  }

  write(row: Cell): void {
    this.#rows++;
    this.#value(this.#model.root, row);
  }

  /** The bytes of the rows since the last call. */
  take(): Uint8Array {
    const bytes = Uint8Array.from(this.#out.since(0));
    this.#out.length = 0;
    return bytes;
  }

  #value(use: Use, cell: Cell): void {
    if (cell === null) this.#refuse("is null");
    const definition = this.#model.definitions[use.definition];
    const contents = contentsOf(this.#model, use);
    const { kind } = definition;
    const isConstructed = kind === "list" || kind === "open" || "members" in definition;
    const starts = this.#out.openAll(use.tags, isConstructed);
    if (contents) this.#held(definition, contents, cell);
    else if (kind === "open") this.#encoding(cell);
    else if (definition.kind === "list") this.#list(use, definition, this.#parsed(use, cell));
    else if (!("members" in definition)) this.#leaf(use, definition, cell);
    else if (!this.#ipAddress(use, cell)) this.#structure(use, definition, this.#parsed(use, cell));
    this.#out.closeAll(starts);
  }

  #within(step: string | number, write: () => void): void {
    if (this.#trail.push(step) > MAX_DEPTH) this.#refuse(`is nested more than ${MAX_DEPTH} deep`);
    write();
    this.#trail.pop();
  }

  /** Where a type recurs, its values are read as JSON text. */
  #parsed(use: Use, cell: Cell): Cell {
    return typeof cell === "string" ? (parseCell(cell) ?? this.#refuseAs(use, cell)) : cell;
  }

  #leaf(use: Use, definition: Definition, cell: Cell): void {
    const { telecom, clock } = this.#settings;
    const type = telecom && typeof cell === "string" ? telecomTypeOf(this.#model, use) : undefined;
    const bytes =
      type && type !== "ipAddress" ? telecomBytes(type, cell as string, clock) : leafContents(definition, cell, clock);
    if (!bytes) this.#refuseAs(use, cell);
    const contents = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const fault = violation(use, definition, contents);
    if (fault !== undefined) this.#refuse(fault);
    this.#out.put(contents);
  }

  #ipAddress(use: Use, cell: Cell): boolean {
    if (typeof cell !== "string" || cell.startsWith("{") || telecomTypeOf(this.#model, use) !== "ipAddress")
      return false;
    this.#out.put(ipAddressEncoding(cell, startTags(this.#model, { ...use, tags: [] })) ?? this.#refuseAs(use, cell));
    return true;
  }

  /** The bytes of an open type are copied as they are. */
  #encoding(cell: Cell): void {
    const bytes = bytesOf(cell);
    if (!bytes || checkValue(bytes, 0, bytes.length) !== bytes.length)
      this.#refuse("is not the bytes of one BER value");
    this.#out.put(bytes);
  }

  #list(use: Use, { element, set }: Definition & { kind: "list" }, cell: Cell): void {
    if (!Array.isArray(cell)) this.#refuseAs(use, cell);
    const fault = sizeViolation(use.limits?.sizes, cell.length, "elements");
    if (fault !== undefined) this.#refuse(fault);
    const starts = cell.map((item, index) => {
      const start = this.#out.length;
      this.#within(index, () => this.#value(element, item));
      return start;
    });
    if (set) this.#sort(starts, Buffer.compare);
  }

  #structure(use: Use, { kind, members }: Structure, cell: Cell): void {
    // Parquet has no empty structs, so there a boolean stands for one.
    if (cell === true && members.length === 0) return;
    if (!isMembers(cell)) this.#refuseAs(use, cell);
    const given = new Map<Member, Cell>();
    for (const [name, value] of Object.entries(cell)) {
      const member = memberNamed(members, name) ?? this.#refuse(`has ${quoted(name)}, which is no member of its type`);
      if (value !== null) given.set(member, value);
    }
    if (kind === "choice" && given.size !== 1) this.#refuse(`has ${given.size} alternatives, and must have one`);
    const starts: number[] = [];
    this.#identifiers.within(members, () => {
      for (const member of kind === "choice" ? given.keys() : members) {
        const start = this.#out.length;
        this.#within(member.name, () => this.#member(member, given.get(member)));
        if (this.#out.length > start) starts.push(start);
      }
    });
    if (kind === "set") this.#sort(starts, (a, b) => compareTags(firstValue(a)!.tag, firstValue(b)!.tag));
  }

  /** DER leaves out a value that equals its default. */
  #member(member: Member, cell: Cell | undefined): void {
    const out = this.#out;
    if (cell === undefined && member.optional) return;
    const { kind } = this.#model.definitions[member.use.definition];
    const mayBeEmpty = this.#settings.isFlat && (kind === "sequence" || kind === "set");
    if (cell === undefined && !mayBeEmpty) this.#refuse("is mandatory, but null");
    const start = out.length;
    this.#value(member.use, cell ?? {});
    this.#identifiers.learn(member, out.bytes, start, out.length);
    if (member.default?.length === 2 * (out.length - start) && out.since(start).toString("hex") === member.default)
      out.length = start;
  }

  #held(holder: Definition, contents: Contents, given: Cell): void {
    const writeInner = (use: Use, cell: Cell): void => {
      if (holder.kind === "bits") this.#out.byte(0);
      this.#value(use, cell);
    };
    if ("only" in contents) return writeInner(contents.only, given);

    const cell = typeof given === "string" ? parseCell(given) : given;
    const chosen = Object.entries(isMembers(cell) ? cell : ({} as Members)).filter(([, value]) => value !== null);
    if (chosen.length !== 1) this.#refuse(`has ${chosen.length} types, and must have one`);
    const [[name, value]] = chosen;
    if (name === UNKNOWN) return this.#within(name, () => this.#unknown(holder, value));
    const selected = this.#identifiers.select(contents);
    const expected = selected?.name;
    if (!selected || (selected.name !== name && camelCase(selected.name) !== name))
      this.#refuse(`holds a ${quoted(name)}, but its identifier calls for ${expected ?? `bytes in "${UNKNOWN}"`}`);
    this.#within(name, () => writeInner(selected.use, value));
  }

  #unknown(holder: Definition, cell: Cell): void {
    if (holder.kind === "open") return this.#encoding(cell);
    this.#out.put(leafContents(holder, cell, this.#settings.clock) ?? this.#refuse("is not bytes"));
  }

  /** Puts the last values in order. `starts` says where each begins. */
  #sort(starts: readonly number[], compare: (first: Buffer, second: Buffer) => number): void {
    if (starts.length < 2) return;
    const out = this.#out;
    const values = starts.map((start, index) => out.bytes.subarray(start, starts[index + 1] ?? out.length));
    Buffer.concat(values.sort(compare)).copy(out.bytes, starts[0]);
  }

  #refuseAs(use: Use, cell: Cell): never {
    const type = describeType(this.#model, use);
    this.#refuse(`${typeof cell === "object" ? "is not" : `is ${quoted(String(cell))}, which is not`} a valid ${type}`);
  }

  #refuse(fault: string): never {
    const path = this.#trail.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`)).join("");
    const place = path === "" ? "the record" : `"${path.replace(/^\./, "")}"`;
    const message = `In row ${this.#rows}, ${place} ${fault}. Change the value, or filter the row out.`;
    throw new HeadraceError("INVALID_ARGUMENT", message);
  }
}
