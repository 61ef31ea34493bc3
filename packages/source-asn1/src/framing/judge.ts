import { checkValue, Header, hop, INDEFINITE, INVALID, isEndOfContents, MORE } from "../ber.js";
import { ANY_TAG, tagOf, PRIVATE } from "../tags.js";
import { cdrHeaderBytes, isFiller } from "./detect.js";
import { isExpected, type FillerHabit, type Run } from "./filler.js";
import type { FramingOptions, Position, RecordPlan } from "./plan.js";

/** Why there is no record at some place. */
export type Fault =
  | "invalid"
  /** More bytes are needed to tell. */
  | "undecided"
  /** It is sound as far as it was followed, but longer than the limit. */
  | "tooLong"
  /** It is sound as far as the file goes. */
  | "cutOff";

export type Verdict = { readonly kind: "record"; readonly end: number } | { readonly kind: Fault };

export type Answer = "yes" | "no" | "undecided";

/** Where a record's own bytes are damaged, this many after it can vouch for its length. */
const WITNESSES = 2;

/** After this much filler, a record has no successor to vouch for it, and needs none. */
const LONG_FILLER = 1 << 16;

const WRAPPER_GAP_BYTES = 8;

/** Some bytes of a file, and where the run of records in them must end. */
export interface View {
  readonly bytes: Uint8Array;
  readonly atEnd: boolean;
  /** Infinity at the top level, and in a list of indefinite length. */
  readonly limit: number;
  readonly inList: boolean;
}

/**
 * Decides whether a record stands at some place. No verdict depends on how many bytes are in view: where they are too
 * few, the answer is "undecided". That is what makes every split agree with a serial read.
 */
export class Judge {
  readonly #header = new Header();
  readonly #options: FramingOptions;
  readonly #position: Position;
  readonly #rowTags: ReadonlySet<number> | undefined;
  readonly #openings: Readonly<Record<number, readonly number[]>>;
  /** `ff` starts a tag of the private class with a high number, and is filler unless the schema has one. */
  readonly #ffIsFiller: boolean;
  readonly #filler: FillerHabit;

  constructor(plan: RecordPlan, position: Position, options: FramingOptions) {
    this.#options = options;
    this.#position = position;
    const { filler } = position;
    // What was learned is the size of wrappers, and zeros can close one of open length in the middle of its records.
    this.#filler =
      plan.path.length === 0 ? filler : { ...filler, gapBytes: Math.min(filler.gapBytes, WRAPPER_GAP_BYTES) };
    const known = plan.rowTags && !plan.rowTags.includes(ANY_TAG);
    this.#rowTags = known ? new Set(plan.rowTags) : undefined;
    this.#openings = plan.openings ?? (plan.path.length === 0 ? position.learned : {});
    this.#ffIsFiller = !(plan.topTags ?? plan.rowTags)?.some(
      (tag) => (tag & 3) === PRIVATE && tag >= tagOf(PRIVATE, 31),
    );
  }

  /** The size of whatever precedes a value at `at`. */
  prefixBytes({ bytes, inList }: View, at: number): number {
    if (inList) return 0;
    return this.#position.framing === "ts32297" ? cdrHeaderBytes(bytes, at) : this.#options.recordHeaderBytes;
  }

  /** Where a run of filler from `at` ends. */
  skipFiller({ bytes, inList }: View, at: number, most = Infinity): number {
    if (inList || this.#position.framing !== "blocks") return at;
    let end = at;
    while (end < at + most && (this.#ffIsFiller ? isFiller(bytes[end]) : bytes[end] === 0)) end++;
    return end;
  }

  /** Whether a run of filler is no reason to think that records are missing. */
  expects(run: Run): boolean {
    return this.#options.framing === "blocks" || isExpected(this.#filler, run);
  }

  /** Whether a record may have this tag. */
  fits(tag: number, constructed: boolean, inList: boolean): boolean {
    if (this.#rowTags) return this.#rowTags.has(tag);
    return constructed || inList || tag in this.#position.learned;
  }

  /** Judges a record by its header alone, whose tag must fit. */
  byHeader(view: View, at: number): Verdict {
    const { bytes } = view;
    const header = this.#header;
    const start = at + this.prefixBytes(view, at);
    const contents = header.read(bytes, start);
    if (contents === MORE) return { kind: "undecided" };
    if (contents === INVALID || !this.fits(header.tag, header.constructed, view.inList)) return { kind: "invalid" };

    const end = header.length === INDEFINITE ? hop(bytes, start) : contents + header.length;
    const leastEnd = end === MORE ? bytes.length : end;
    if (leastEnd - start > this.#options.maxRecordBytes) return { kind: "tooLong" };
    if (end === MORE) return { kind: "undecided" };
    if (end === INVALID || end > view.limit || !this.#matchesCdrHeader(view, at, end - start))
      return { kind: "invalid" };
    return end > bytes.length ? { kind: "undecided" } : { kind: "record", end };
  }

  /** A record counts if it is sound itself, or if others follow where it says that it ends. */
  accept(view: View, at: number): Verdict {
    const outside = this.byHeader(view, at);
    const inside = this.#byContents(view, at);
    if (inside.kind === "undecided") return inside;
    if (inside.kind === "record") {
      // A sound value with a strange tag is a record of some other type, for the decoder to report.
      const isConstructed = (view.bytes[at + this.prefixBytes(view, at)] & 0x20) !== 0;
      return outside.kind === "record" || isConstructed ? inside : { kind: "invalid" };
    }
    switch (outside.kind) {
      case "record": {
        const answer = this.#isFollowed(view, outside.end, WITNESSES, "byHeader");
        return answer === "yes" ? outside : { kind: answer === "no" ? "invalid" : "undecided" };
      }
      case "undecided":
        return view.atEnd ? { kind: "cutOff" } : outside;
      case "tooLong":
        return inside;
      default:
        return outside;
    }
  }

  /** Whether reading should resume at `at`, after damage: a sound record is there, and `precisionFactor` more. */
  resumes(view: View, at: number): Answer {
    const verdict = this.#strictly(view, at);
    if (verdict.kind === "record")
      return this.#isFollowed(view, verdict.end, this.#options.precisionFactor, "strictly");
    return verdict.kind === "undecided" ? "undecided" : "no";
  }

  /** Whether `count` records follow from `from`, or as many as there is room for. */
  #isFollowed(view: View, from: number, count: number, how: "byHeader" | "strictly"): Answer {
    let at = from;
    for (let found = 0; found < count; found++) {
      const next = this.skipFiller(view, at, LONG_FILLER);
      if (next - at === LONG_FILLER || endsList(view, next)) return "yes";
      if (next === view.bytes.length) return view.atEnd ? "yes" : "undecided";

      const verdict = how === "strictly" ? this.#strictly(view, next) : this.byHeader(view, next);
      if (verdict.kind === "undecided" && !view.atEnd) return "undecided";
      if (verdict.kind !== "record") {
        // A file may be cut in its last record. After damage, that is too little to go by alone.
        const isCut = verdict.kind === "undecided" || verdict.kind === "cutOff";
        return isCut && (found > 0 || how === "byHeader") ? "yes" : "no";
      }
      at = verdict.end;
    }
    return "yes";
  }

  /** Judges a record by its header, by how it opens, and by all that is in it. */
  #strictly(view: View, at: number): Verdict {
    const { kind } = this.byHeader(view, at);
    const isLikely = (kind === "record" || kind === "undecided") && this.#opensAsUsual(view, at);
    return isLikely ? this.#byContents(view, at) : { kind: "invalid" };
  }

  /** Whether a record's tag and that of its first child are known ones, as far as they are in view. */
  #opensAsUsual(view: View, at: number): boolean {
    const header = this.#header;
    const contents = header.read(view.bytes, at + this.prefixBytes(view, at));
    if (contents < 0) return true;
    const openings = this.#openings[header.tag];
    if (!openings) return this.#rowTags !== undefined || view.inList || Object.keys(this.#openings).length === 0;
    if (openings.length === 0) return true;
    if (header.length === 0) return false;
    const inner = header.read(view.bytes, contents);
    return inner === MORE || (inner !== INVALID && openings.includes(header.tag));
  }

  /** Judges a value by whether it is well formed throughout, whatever its tag. */
  #byContents(view: View, at: number): Verdict {
    const start = at + this.prefixBytes(view, at);
    const allowed = view.bytes.subarray(0, start + this.#options.maxRecordBytes);
    const end = checkValue(allowed, start, view.limit);
    if (end === MORE && allowed.length < view.bytes.length) return { kind: "tooLong" };
    if (end === MORE) return { kind: view.atEnd ? "cutOff" : "undecided" };
    return end !== INVALID && this.#matchesCdrHeader(view, at, end - start)
      ? { kind: "record", end }
      : { kind: "invalid" };
  }

  #matchesCdrHeader({ bytes, inList }: View, at: number, length: number): boolean {
    return inList || this.#position.framing !== "ts32297" || bytes[at] * 256 + bytes[at + 1] === length;
  }
}

/** Whether the list that a view is in ends at `at`. */
export function endsList({ bytes, inList, limit }: View, at: number): boolean {
  return at === limit || (inList && limit === Infinity && isEndOfContents(bytes, at));
}
