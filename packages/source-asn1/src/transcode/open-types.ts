import { checkValue, firstValue, valuesIn, type Tlv } from "../ber.js";
import { tlv } from "../ber-writer.js";
import { MAX_DEPTH } from "../constants.js";
import {
  contentsOf,
  describeType,
  membersOf,
  unwrapped,
  wrapperCount,
  type Contents,
  type Model,
  type Use,
} from "../model.js";
import { isChanged, UNKNOWN_TAG } from "./column-model.js";
import { fitsTag, matchMembers } from "./members.js";
import { Transcoder, Unreadable } from "./transcoder.js";

/** Marks each open type in BER with its type. All else is copied, faults too, for the kernel to judge. */
export class OpenTypeMarker extends Transcoder {
  readonly #row: Use;

  constructor(model: Model, row: Use) {
    super(model);
    this.#row = row;
  }

  protected transcode(bytes: Buffer, start: number, end: number): void {
    this.#each(bytes.subarray(start, end), (value, index) => this.#value(index === 0 ? this.#row : undefined, value));
  }

  #value(use: Use | undefined, value: Tlv): void {
    const { model } = this;
    if (!use || !isChanged(model, use)) return this.out.put(value.bytes);
    if (wrapperCount(model, use) > 0) return this.#inside(value, () => this.#wrapped(unwrapped(use), value.contents));
    const contents = contentsOf(model, use);
    if (contents) return this.#holder(use, contents, value);
    const definition = model.definitions[use.definition];
    if (definition.kind === "list")
      return this.#inside(value, () => this.#each(value.contents, (child) => this.#fitting(definition.element, child)));
    if (definition.kind === "choice") return this.#members(use, value.bytes);
    this.#inside(value, () => this.identifiers.within(membersOf(model, use), () => this.#members(use, value.contents)));
  }

  /** Some vendors tag an open type implicitly, so that its members stand where one value should. */
  #wrapped(use: Use, bytes: Uint8Array): void {
    const values = [...valuesIn(bytes)];
    const contents = contentsOf(this.model, use);
    const isOpen = use.tags.length === 0 && contents !== undefined && "slot" in contents;
    if (!isOpen || values.length < 2)
      return this.#each(
        bytes,
        (value, index) => (index === 0 ? this.#fitting(use, value) : this.out.put(value.bytes)),
        values,
      );
    this.remark("undecoded", `${this.place} holds ${values.length} values, not one`, Buffer.from(bytes));
    this.out.put(tlv(UNKNOWN_TAG, false, bytes));
  }

  #fitting(use: Use, value: Tlv): void {
    this.enter("");
    this.#value(fitsTag(this.model, use, value.tag) ? use : undefined, value);
    this.depth--;
  }

  #inside(value: Tlv, write: () => void): void {
    if (!value.constructed) return this.out.put(value.bytes);
    const start = this.out.open(value.tag, true);
    write();
    this.out.close(start);
  }

  /** Writes the values in some bytes, and then copies any rest that is damaged. */
  #each(bytes: Uint8Array, write: (value: Tlv, index: number) => void, values = [...valuesIn(bytes)]): void {
    values.forEach(write);
    this.out.put(
      bytes,
      values.reduce((sum, value) => sum + value.bytes.length, 0),
    );
  }

  #members(use: Use, bytes: Uint8Array): void {
    const values = [...valuesIn(bytes)];
    const members = matchMembers(this.model, use, values);
    members.forEach((member, index) => member?.keys && this.identifiers.learn(member, values[index].bytes as Buffer));
    const write = (value: Tlv, index: number): void => {
      this.enter(members[index]?.name ?? "");
      this.#value(members[index]?.use, value);
      this.depth--;
    };
    this.#each(bytes, write, values);
  }

  #holder(use: Use, contents: Contents, value: Tlv): void {
    const { out } = this;
    const kind = this.#kindOf(use);
    const held = kind === "open" ? value : soleValue(stringBytes(value, kind === "bits"));
    const selected = this.identifiers.select(contents);
    const type = selected?.use;
    const fits = selected !== undefined && held !== undefined && fitsTag(this.model, selected.use, held.tag);
    if ("only" in contents && !fits) return out.put(value.bytes);

    const starts = out.openAll(kind === "open" ? [] : [value.tag], true);
    if (fits) this.asSelected(selected, () => this.#value(selected.use, held));
    else {
      const bytes = kind === "open" ? value.bytes : value.contents;
      // CMS says that plain data holds an OCTET STRING, and means that it is one.
      const isData = kind === "octets" && type?.names.length === 0 && this.#kindOf(type) === "octets";
      if (type && !isData)
        this.remark("undecoded", `${this.place} holds no ${describeType(this.model, type)}`, Buffer.from(bytes));
      starts.push(out.open(UNKNOWN_TAG, kind !== "open" && value.constructed));
      out.put(bytes);
    }
    out.closeAll(starts);
  }

  #kindOf({ definition }: Use): string {
    return this.model.definitions[definition].kind;
  }
}

/** Joins a string's segments. Undefined for bits that make no whole bytes. */
function stringBytes({ constructed, contents }: Tlv, isBits: boolean, depth = 0): Uint8Array | undefined {
  if (!constructed) return isBits ? (contents[0] === 0 ? contents.subarray(1) : undefined) : contents;
  if (depth === MAX_DEPTH) throw new Unreadable(`is nested more than ${MAX_DEPTH} deep`);
  const segments = [...valuesIn(contents)].map((segment) => stringBytes(segment, isBits, depth + 1));
  return segments.every((segment) => segment !== undefined) ? Buffer.concat(segments) : undefined;
}

function soleValue(bytes: Uint8Array | undefined): Tlv | undefined {
  return bytes && checkValue(bytes, 0, bytes.length) === bytes.length ? firstValue(bytes) : undefined;
}
