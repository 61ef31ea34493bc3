import { checkValue, Header, hop, INDEFINITE, INVALID, isEndOfContents, MORE } from "../ber.js";
import { ANY_TAG, tagOf, PRIVATE } from "../tags.js";
import { cdrHeaderBytes, isFiller } from "./detect.js";
import { isExpected, type FillerHabit, type Run } from "./filler.js";
import type { FramingOptions, Position, RecordPlan } from "./plan.js";

/** A record that is sound as far as it was followed, but longer than the limit. */
export const TOO_LONG = -3;
/** A record that is sound as far as the file goes. */
export const CUT_OFF = -4;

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
 * few, the answer is MORE. That is what makes every split agree with a serial read.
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
    return inList
      ? 0
      : this.#position.framing === "ts32297"
        ? cdrHeaderBytes(bytes, at)
        : this.#options.recordHeaderBytes;
  }

  skipFiller({ bytes, inList }: View, at: number, most = Infinity): number {
    if (inList || this.#position.framing !== "blocks") return at;
    for (const stop = at + most; at < stop && isFiller(bytes[at]) && (bytes[at] === 0 || this.#ffIsFiller);) at++;
    return at;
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

  /** The end of a record with a fitting tag, going by its header alone. */
  hop(view: View, at: number): number {
    const { bytes } = view;
    const header = this.#header;
    const start = at + this.prefixBytes(view, at);
    const contents = header.read(bytes, start);
    if (contents < 0) return contents;
    if (!this.fits(header.tag, header.constructed, view.inList)) return INVALID;
    const end = header.length === INDEFINITE ? hop(bytes, start) : contents + header.length;
    if ((end === MORE ? bytes.length : end) - start > this.#options.maxRecordBytes) return TOO_LONG;
    if (end < 0) return end;
    return end > view.limit || !this.#matchesCdrHeader(view, at, end - start)
      ? INVALID
      : end > bytes.length
        ? MORE
        : end;
  }

  /** The end of the record at `at`. It counts if it is sound itself, or if two more follow where it says it ends. */
  accept(view: View, at: number): number {
    const hopped = this.hop(view, at);
    const end = this.#check(view, at);
    if (end === MORE) return MORE;
    // A sound value with a strange tag is a record of some other type, for the decoder to report.
    if (end > 0) return hopped > 0 || view.bytes[at + this.prefixBytes(view, at)] & 0x20 ? end : INVALID;
    if (hopped === TOO_LONG && end === TOO_LONG) return TOO_LONG;
    if (hopped === MORE) return view.atEnd ? CUT_OFF : MORE;
    if (hopped < 0) return end === CUT_OFF && hopped === TOO_LONG ? CUT_OFF : INVALID;
    const followed = this.#isFollowed(view, hopped, 2, false);
    return followed === MORE ? MORE : followed ? hopped : INVALID;
  }

  /** Whether reading should resume at `at`, after damage: a sound record is there, and `precisionFactor` more. */
  resumes(view: View, at: number): boolean | typeof MORE {
    const end = this.#strictHop(view, at);
    if (end < 0) return end === MORE ? MORE : false;
    return this.#isFollowed(view, end, this.#options.precisionFactor, true);
  }

  #isFollowed(view: View, at: number, count: number, strictly: boolean): boolean | typeof MORE {
    for (let found = 0; found < count; found++) {
      const next = this.skipFiller(view, at, LONG_FILLER);
      if (
        next - at === LONG_FILLER ||
        next === view.limit ||
        (view.inList && view.limit === Infinity && isEndOfContents(view.bytes, next))
      )
        return true;
      if (next === view.bytes.length) return view.atEnd || MORE;
      at = strictly ? this.#strictHop(view, next) : this.hop(view, next);
      if (at === MORE && !view.atEnd) return MORE;
      if (at < 0) return (at === MORE || at === CUT_OFF) && (found > 0 || !strictly);
    }
    return true;
  }

  #strictHop(view: View, at: number): number {
    const hopped = this.hop(view, at);
    if (hopped < 0 && hopped !== MORE) return INVALID;
    const header = this.#header;
    const contents = header.read(view.bytes, at + this.prefixBytes(view, at));
    const openings = this.#openings[header.tag];
    if (contents > 0 && !this.#rowTags && !view.inList && !openings && Object.keys(this.#openings).length > 0)
      return INVALID;
    if (contents > 0 && openings?.length) {
      const inner = header.length === 0 ? INVALID : header.read(view.bytes, contents);
      if (inner === INVALID || (inner > 0 && !openings.includes(header.tag))) return INVALID;
    }
    return this.#check(view, at);
  }

  /** The end of the value at `at`, if it is well formed throughout. */
  #check(view: View, at: number): number {
    const start = at + this.prefixBytes(view, at);
    const bytes = view.bytes.subarray(0, start + this.#options.maxRecordBytes);
    const end = checkValue(bytes, start, view.limit);
    if (end === MORE) return bytes.length < view.bytes.length ? TOO_LONG : view.atEnd ? CUT_OFF : MORE;
    return end > 0 && !this.#matchesCdrHeader(view, at, end - start) ? INVALID : end;
  }

  #matchesCdrHeader({ bytes, inList }: View, at: number, length: number): boolean {
    return inList || this.#position.framing !== "ts32297" || bytes[at] * 256 + bytes[at + 1] === length;
  }
}
