import { BerWriter } from "../ber-writer.js";
import { rangeOf } from "../limits.js";
import { contentsOf, type Contents, type Model, type Structure, type Use } from "../model.js";
import { UNKNOWN_TAG } from "./column-model.js";
import { slotsOf } from "./members.js";
import { Bits, boundedReader, CutShort, FRAGMENT, sizedReader } from "./per-bits.js";
import { leafReader, unsupported, type Channel } from "./per-leaves.js";
import { sentFields, UNSUPPORTED, type SentField } from "./per-rules.js";
import { Transcoder, Unreadable } from "./transcoder.js";

/** Takes one value from the bits, and writes it. */
type Reader = () => void;

/** A member. Its reader is made when a value first has it, so members that never come cost nothing. */
interface Field extends SentField {
  read?: Reader;
}

/** Where a message ends, or why that cannot be told. */
export type Measure =
  { readonly kind: "whole"; readonly end: number } | { readonly kind: "short" | "broken"; readonly cause: string };

/** Reads any message in aligned or unaligned PER. */
export class PerTranscoder extends Transcoder {
  readonly #bits: Bits;
  readonly #channel: Channel;
  readonly #readers = new Map<Use, Reader>();
  readonly #structures = new Map<Structure, Reader>();
  readonly #readRow: Reader;
  /** Set while only the end of a message is wanted. What open types hold does not matter to that. */
  #isSkimming = false;
  /** Set when the value just read has to be left out. */
  #isVoid = false;
  #paddedCount = 0;

  constructor(model: Model, row: Use, aligned: boolean) {
    super(model);
    this.#bits = new Bits(aligned);
    const unknownItem = (index: number): void => {
      this.remark("unknown", `${this.place} is the unknown item ${index + 1} after "..."`, String(index + 1));
      this.#isVoid = true;
    };
    this.#channel = { bits: this.#bits, out: this.out, quirks: model.perQuirks === true, unknownItem };
    this.#readRow = this.#readerOf(row);
  }

  /** Finds the end of the message at `start`, without looking into its open types. */
  measure(bytes: Uint8Array, start: number): Measure {
    this.startPiece();
    this.#isSkimming = true;
    try {
      return this.append(bytes, start);
    } finally {
      this.#isSkimming = false;
    }
  }

  /** How many values so far had whole bytes after them. */
  get paddedCount(): number {
    return this.#paddedCount;
  }

  /** Adds the message at `start` to the piece, and finds its end. */
  protected append(bytes: Uint8Array, start: number): Measure {
    const bits = this.#bits;
    bits.startMessage(bytes, start, bytes.length);
    this.depth = 0;
    try {
      this.#readRow();
      // A value that takes no bits is sent as one byte.
      if (bits.position === 8 * start) bits.skip(8);
      return { kind: "whole", end: (bits.position + 7) >>> 3 };
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      return { kind: error instanceof CutShort ? "short" : "broken", cause: `${this.place} ${error.message}` };
    }
  }

  protected transcode(bytes: Buffer, start: number, end: number): void {
    this.#bits.startMessage(bytes, start, end);
    if (start === end) throw new CutShort();
    this.#readWhole(this.#readRow, true);
  }

  /** Reads a value that fills the rest of the bits. Messages are often padded with whole bytes, and open types never. */
  #readWhole(read: Reader, mayBePadded: boolean): void {
    const bits = this.#bits;
    const start = bits.position;
    read();
    const used = Math.max(1, Math.ceil((bits.position - start) / 8));
    const spare = Math.floor((bits.end - start) / 8) - used;
    if (spare <= 0) return;
    bits.position = start + 8 * used;
    const padding = bits.short(8);
    let isPadding = mayBePadded && (padding === 0 || padding === 0xff);
    for (let left = spare - 1; left > 0 && isPadding; left--) isPadding = bits.short(8) === padding;
    this.#paddedCount++;
    if (!isPadding) throw new Unreadable(`is followed by ${spare} more ${spare === 1 ? "byte" : "bytes"}`);
  }

  #readerOf(use: Use): Reader {
    if (!this.#readers.has(use)) this.#readers.set(use, this.#compile(use));
    return this.#readers.get(use)!;
  }

  #compile(use: Use): Reader {
    const definition = this.model.definitions[use.definition];
    const contents = contentsOf(this.model, use);
    const { tags, names } = use;
    if (UNSUPPORTED.includes(names.at(-1)!)) return unsupported(names.at(-1)!);
    if (definition.kind === "open") return this.#tagged(tags, true, () => this.#readOpenType(contents));
    if ("members" in definition) return this.#tagged(tags, true, this.#structureReader(definition));
    if (definition.kind === "list") return this.#tagged(tags, true, this.#listReader(use, definition.element));
    const read = leafReader(use, definition, this.#channel);
    if (contents)
      return this.#tagged(tags, true, () => this.#readHoldingString(read, definition.kind === "bits", contents));
    const readTagged = this.#tagged(tags, false, read);
    return definition.kind === "enumerated" && definition.rootCount !== undefined
      ? this.#voidable(readTagged)
      : readTagged;
  }

  #tagged(tags: readonly number[], constructed: boolean, read: Reader): Reader {
    if (tags.length === 0) return read;
    const { out } = this;
    const tag = tags.at(-1)!;
    const readInner = (): void => {
      const start = out.open(tag, constructed);
      read();
      out.close(start);
    };
    return this.#tagged(tags.slice(0, -1), true, readInner);
  }

  #voidable(read: Reader): Reader {
    return () => {
      const { length } = this.out;
      this.#isVoid = false;
      read();
      if (this.#isVoid) this.out.length = length;
    };
  }

  #listReader({ limits }: Use, element: Use): Reader {
    const bits = this.#bits;
    let read: Reader | undefined;
    return sizedReader(bits, rangeOf(limits?.sizes), (count) => {
      read ??= this.#readerOf(element);
      for (let left = count; left > 0; left--) {
        const { position } = bits;
        this.enter("");
        read();
        this.depth--;
        if (bits.position === position) bits.countFree(1);
      }
    });
  }

  #structureReader(structure: Structure): Reader {
    if (!this.#structures.has(structure)) {
      const { kind, members } = structure;
      const read = kind === "choice" ? this.#choiceReader(structure) : this.#sequenceReader(structure);
      this.#structures.set(
        structure,
        slotsOf(members).length > 0 ? () => this.identifiers.within(members, read) : read,
      );
    }
    return this.#structures.get(structure)!;
  }

  #choiceReader(structure: Structure): Reader {
    const bits = this.#bits;
    const { root, additions } = sentFields(this.model, structure);
    const added = additions.flat();
    const readIndex = boundedReader(bits, root.length - 1);
    return () => {
      if (!structure.extensible || !bits.bit()) return this.#readField(root[readIndex() as number]);
      const index = bits.smallNumber();
      if (index < added.length) this.#readWrapped(() => this.#readField(added[index]));
      else this.#skipAddition(index);
    };
  }

  #sequenceReader(structure: Structure): Reader {
    const { root, additions } = sentFields(this.model, structure);
    const readRoot = this.#fieldsReader(root);
    if (!structure.extensible) return readRoot;
    const bits = this.#bits;
    const fallbacks = additions.map((fields) => Buffer.concat(fields.flatMap(({ fallback }) => fallback ?? [])));
    const allFallbacks = Buffer.concat(fallbacks);
    const readers = additions.map((fields): Reader =>
      fields[0].member.addition!.inGroup ? this.#fieldsReader(fields) : () => this.#readField(fields[0]),
    );
    return () => {
      const isExtended = bits.bit();
      readRoot();
      if (isExtended) this.#readAdditions(readers, fallbacks);
      else if (allFallbacks.length > 0) this.out.put(allFallbacks);
    };
  }

  /** A bit for each optional member says whether it is there. */
  #fieldsReader(fields: readonly Field[]): Reader {
    const bits = this.#bits;
    const optionalCount = fields.filter(({ optional }) => optional).length;
    return () => {
      let flag = bits.skip(optionalCount);
      for (const field of fields) {
        if (!field.optional || bits.bitAt(flag++)) this.#readField(field);
        else if (field.fallback) this.out.put(field.fallback);
      }
    };
  }

  #readField(field: Field): void {
    const { member } = field;
    const { out } = this;
    const start = out.length;
    this.enter(member.name);
    field.read ??= this.#readerOf(member.use);
    field.read();
    this.depth--;
    if (member.keys) this.identifiers.learn(member, out.bytes, start, out.length);
  }

  #readAdditions(readers: readonly Reader[], fallbacks: readonly Buffer[]): void {
    const bits = this.#bits;
    const count = bits.bit() ? bits.length() : bits.short(6) + 1;
    const flags = bits.skip(count);
    for (let index = 0; index < Math.max(count, readers.length); index++) {
      const isPresent = index < count && bits.bitAt(flags + index);
      if (index >= readers.length) {
        if (isPresent) this.#skipAddition(index);
      } else if (isPresent) this.#readWrapped(readers[index]);
      else this.out.put(fallbacks[index]);
    }
  }

  #skipAddition(index: number): void {
    const message = `${this.place} has the unknown member ${index + 1} after "..."`;
    this.remark("unknown", message, this.#takeOpen(), `extension${index + 1}`);
  }

  #takeOpen(): Buffer {
    const copy = new BerWriter();
    this.#bits.copyOpen(copy);
    return copy.since(0);
  }

  /** Reads a value that comes with its length in bytes. */
  #readWrapped(read: Reader): void {
    const bits = this.#bits;
    const { position } = bits;
    const size = bits.length();
    if (size >= FRAGMENT) {
      bits.position = position;
      const joined = this.#takeOpen();
      return this.#readWithin(joined, 0, 8 * joined.length, read);
    }
    const start = bits.skip(8 * size);
    this.#readWithin(bits.bytes, start, start + 8 * size, read);
  }

  #readWithin(inner: Uint8Array, from: number, to: number, read: Reader, mayBePadded = false): void {
    if (this.#isSkimming) return;
    const bits = this.#bits;
    const { bytes, position, end } = bits;
    bits.bytes = inner;
    bits.position = from;
    bits.end = to;
    try {
      this.#readWhole(read, mayBePadded);
    } catch (error) {
      // More bytes after the value would not help.
      throw error instanceof CutShort ? new Unreadable(error.message) : error;
    } finally {
      bits.bytes = bytes;
      bits.position = position;
      bits.end = end;
    }
  }

  #readOpenType(contents: Contents | undefined): void {
    const bits = this.#bits;
    const { position } = bits;
    const keep = (): void => {
      bits.position = position;
      bits.copyOpen(this.out);
    };
    this.#readHeld(contents, (read) => this.#readWrapped(read), keep);
  }

  #readHoldingString(readString: Reader, isBits: boolean, contents: Contents): void {
    const { out } = this;
    const start = out.length;
    readString();
    const held = Buffer.from(out.since(start));
    out.length = start;
    const from = isBits ? 8 : 0;
    const to = 8 * held.length - (isBits ? held[0] : 0);
    this.#readHeld(
      contents,
      (read) => this.#readWithin(held, from, to, read, true),
      () => out.put(held),
    );
  }

  /** `decode` runs a reader on the held bytes, and `keep` writes them as they are. */
  #readHeld(contents: Contents | undefined, decode: (read: Reader) => void, keep: Reader): void {
    const { out } = this;
    const selected = this.identifiers.select(contents);
    const fault = selected && this.attempt(() => this.asSelected(selected, () => decode(this.#readerOf(selected.use))));
    if (selected && fault === undefined) return;

    const hasUnknown = !contents || "slot" in contents;
    const before = out.length;
    const start = out.open(UNKNOWN_TAG, false);
    keep();
    if (fault !== undefined) this.remark(hasUnknown ? "undecoded" : "invalid", fault, Buffer.from(out.since(start)));
    out.close(start);
    if (!hasUnknown) out.length = before;
  }
}
