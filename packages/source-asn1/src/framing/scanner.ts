import { Header, hop, INDEFINITE, INVALID, isEndOfContents, MAX_DEPTH, MORE } from "../ber.js";
import { ANY_TAG } from "../tags.js";
import { Bounds } from "./bounds.js";
import { MAX_FILLER_BYTES } from "./filler.js";
import { Judge, TOO_LONG, type View } from "./judge.js";
import type { FramingOptions, Level, Position, RecordPlan } from "./plan.js";
import { UsualRecords } from "./usual.js";

/** The rows so far must be handed on before a wrapper's captured members change. */
export const PAUSE = -5;
export const DONE = -6;
/** A run of filler where none is expected. */
export const ODD_FILLER = -7;

/** A value in a wrapper whose type has no place for it. Damage to a header can make one of the list of rows. */
export interface Stranger {
  readonly offset: number;
  readonly tag: number;
}

export interface Scanned {
  /** May be more than there were bytes, when a large member is passed over. */
  readonly consumed: number;
  readonly bounds: Int32Array;
  readonly strangers: readonly Stranger[];
  /** Why the scan stopped: MORE, PAUSE, DONE, or what is wrong at `consumed`. */
  readonly stop: number;
}

/** Walks from header to header through a file's wrappers and records. */
export class Scanner {
  readonly judge: Judge;
  readonly position: Position;
  readonly #plan: RecordPlan;
  readonly #options: FramingOptions;
  readonly #header = new Header();
  readonly #strangers: Stranger[] = [];
  readonly #bounds = new Bounds();
  readonly #usual: UsualRecords;

  constructor(plan: RecordPlan, position: Position, options: FramingOptions) {
    this.#plan = plan;
    this.#options = options;
    this.position = structuredClone(position);
    this.judge = new Judge(plan, this.position, options);
    const inList = plan.path.length > 0;
    const topPrefix = position.framing === "ts32297" ? "cdr" : options.recordHeaderBytes;
    this.#usual = new UsualRecords({
      prefix: inList ? 0 : topPrefix,
      maxRecordBytes: options.maxRecordBytes,
      fits: (tag, constructed) => this.judge.fits(tag, constructed, inList),
    });
  }

  /** Scans bytes that stand at `offset`, and starts nothing at or after `splitEnd`. */
  scan(bytes: Uint8Array, offset: number, atEnd: boolean, splitEnd: number): Scanned {
    const stop = splitEnd - offset;
    for (let at = 0; ;) {
      const next = at >= stop ? DONE : this.#step(this.view(bytes, offset, atEnd), at, offset, stop);
      if (next < 0)
        return { consumed: at, bounds: this.#bounds.take(), strangers: this.#strangers.splice(0), stop: next };
      at = next;
    }
  }

  view(bytes: Uint8Array, offset: number, atEnd: boolean): View {
    const end = this.position.levels.at(-1)?.end;
    return {
      bytes,
      atEnd,
      inList: end !== undefined,
      limit: end === undefined || end === INDEFINITE ? Infinity : end - offset,
    };
  }

  /** After damage outside the list of rows, all that can be done is to look for rows. */
  assumeInList(): void {
    const { path } = this.#plan;
    if (path.length === 0 || this.#isInList()) return;
    Object.assign(this.position, { levels: path.map((): Level => ({ end: INDEFINITE, seen: {} })), lost: true });
  }

  #isInList(): boolean {
    const { levels } = this.position;
    return levels.length === this.#plan.path.length && !levels.at(-1)?.foreign;
  }

  #step(view: View, at: number, offset: number, stop: number): number {
    const { bytes } = view;
    const { levels } = this.position;
    if (at === view.limit || (view.inList && view.limit === Infinity && isEndOfContents(bytes, at))) {
      levels.pop();
      return at === view.limit ? at : at + 2;
    }
    if (at >= bytes.length) return MORE;
    if (this.judge.skipFiller(view, at, 1) > at) return this.#passFiller(view, at, offset, stop);
    if (this.#isInList()) return this.#takeRows(view, at, stop);
    return this.#enterOrPass(view, at, offset);
  }

  /** A run is judged as a whole, so that no split or block ends within it, unless the user has allowed any. */
  #passFiller(view: View, at: number, offset: number, stop: number): number {
    if (this.#options.framing === "blocks") return this.judge.skipFiller(view, at, stop - at);
    const end = this.judge.skipFiller(view, at, MAX_FILLER_BYTES + 1);
    if (end - at > MAX_FILLER_BYTES) return ODD_FILLER;
    const endsFile = end === view.bytes.length;
    if (endsFile && !view.atEnd) return MORE;
    const run = { start: offset + at, end: offset + end, firstByte: view.bytes[at], endsFile };
    return this.judge.expects(run) ? end : ODD_FILLER;
  }

  /** A record with a fitting tag and two more behind it needs no closer look. */
  #takeRows(view: View, from: number, stop: number): number {
    const { judge } = this;
    const bytes = view.limit < view.bytes.length ? view.bytes.subarray(0, view.limit) : view.bytes;
    let at = this.#usual.take(bytes, from, stop, this.#bounds);
    let end = judge.hop(view, at);
    let second = end > 0 ? judge.hop(view, end) : INVALID;
    while (second > 0 && at < stop) {
      const third = judge.hop(view, second);
      if (third < 0) break;
      this.#bounds.add(at + judge.prefixBytes(view, at), end);
      at = end;
      end = second;
      second = third;
    }
    if (at > from) return at;
    end = judge.accept(view, at);
    if (end > 0) this.#bounds.add(at + judge.prefixBytes(view, at), end);
    return end;
  }

  #enterOrPass(view: View, at: number, offset: number): number {
    const { path, captures, topTags, looseTags } = this.#plan;
    const { position } = this;
    const { levels } = position;
    const parent = levels.at(-1);
    const start = at + this.judge.prefixBytes(view, at);
    const contents = this.#header.read(view.bytes, start);
    if (contents < 0) return contents;
    const { tag, length, constructed } = this.#header;
    if (contents + Math.max(0, length) > view.limit || levels.length > MAX_DEPTH) return INVALID;

    if (!parent) {
      if (!topTags!.includes(tag) && !topTags!.includes(ANY_TAG)) return INVALID;
      if (position.captured.some(Boolean) && this.#bounds.count > 0) return PAUSE;
      Object.assign(position, { captured: [], lost: false });
    }
    const skip = parent?.seen[tag] ?? 0;
    const matches = (step: { readonly tag: number; readonly skip: number }): boolean =>
      !parent?.foreign && step.tag === tag && step.skip === skip;
    const capture = captures.findIndex((step) => step.depth === levels.length && matches(step));
    const isOnPath = !parent?.foreign && matches(path[levels.length]);
    const isStranger = (isOnPath && !constructed) || !this.#hasPlaceFor(tag, skip);
    let next = contents + length;
    if (capture >= 0 || (!parent && looseTags?.includes(tag))) {
      if (capture >= 0 && this.#bounds.count > 0) return PAUSE;
      next = hop(view.bytes, start);
      if (Math.max(next, next === MORE ? view.bytes.length : 0) - start > this.#options.maxRecordBytes) return TOO_LONG;
      if (next < 0 || next > view.bytes.length) return next === INVALID ? INVALID : MORE;
      if (capture < 0) this.#bounds.add(start, next);
      else position.captured[capture] = Buffer.from(view.bytes.subarray(start, next)).toString("hex");
    } else if (constructed && isOnPath) {
      levels.push({ end: length === INDEFINITE ? INDEFINITE : offset + next, seen: {} });
      next = contents;
    } else if (length === INDEFINITE) {
      levels.push({ end: INDEFINITE, seen: {}, foreign: true });
      next = contents;
    }
    if (isStranger) this.#strangers.push({ offset: offset + start, tag });
    if (parent && !parent.foreign) parent.seen[tag] = skip + 1;
    return next;
  }

  /** Whether the innermost wrapper can have one more child of this tag, after `seen` of them. */
  #hasPlaceFor(tag: number, seen: number): boolean {
    const { levels, lost } = this.position;
    const tags = lost || levels.at(-1)?.foreign ? undefined : this.#plan.childTags?.[levels.length - 1];
    return !tags || tags.filter((allowed) => allowed === tag || allowed === ANY_TAG).length > seen;
  }
}
