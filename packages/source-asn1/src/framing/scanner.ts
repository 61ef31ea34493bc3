import { Header, hop, INDEFINITE, INVALID, MAX_DEPTH, MORE } from "../ber.js";
import { ANY_TAG } from "../tags.js";
import { Bounds } from "./bounds.js";
import { MAX_FILLER_BYTES } from "./filler.js";
import { endsList, Judge, type Fault, type View } from "./judge.js";
import type { FramingOptions, Level, Position, RecordPlan } from "./plan.js";
import { UsualRecords } from "./usual.js";

/** Why a scan stops. */
export type Stop =
  | Fault
  /** The rows so far must be handed on before a wrapper's captured members change. */
  | "pause"
  | "done"
  /** A run of filler where none is expected. */
  | "oddFiller";

/** Where a scan goes on, or why it cannot. */
type Next = number | Stop;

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
  readonly stop: Stop;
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
      const next = at >= stop ? "done" : this.#step(this.view(bytes, offset, atEnd), at, offset, stop);
      if (typeof next === "string")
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

  #step(view: View, at: number, offset: number, stop: number): Next {
    const { bytes } = view;
    const { levels } = this.position;
    if (endsList(view, at)) {
      levels.pop();
      return at === view.limit ? at : at + 2;
    }
    if (at >= bytes.length) return "undecided";
    if (this.judge.skipFiller(view, at, 1) > at) return this.#passFiller(view, at, offset, stop);
    if (this.#isInList()) return this.#takeRows(view, at, stop);
    return this.#enterOrPass(view, at, offset);
  }

  /** A run is judged as a whole, so that no split or block ends within it, unless the user has allowed any. */
  #passFiller(view: View, at: number, offset: number, stop: number): Next {
    if (this.#options.framing === "blocks") return this.judge.skipFiller(view, at, stop - at);
    const end = this.judge.skipFiller(view, at, MAX_FILLER_BYTES + 1);
    if (end - at > MAX_FILLER_BYTES) return "oddFiller";
    const endsFile = end === view.bytes.length;
    if (endsFile && !view.atEnd) return "undecided";
    const run = { start: offset + at, end: offset + end, firstByte: view.bytes[at], endsFile };
    return this.judge.expects(run) ? end : "oddFiller";
  }

  /** A record with a fitting tag and two more behind it needs no closer look. */
  #takeRows(view: View, from: number, stop: number): Next {
    const { judge } = this;
    const bytes = view.limit < view.bytes.length ? view.bytes.subarray(0, view.limit) : view.bytes;
    let at = this.#usual.take(bytes, from, stop, this.#bounds);
    let first = judge.byHeader(view, at);
    let second = first.kind === "record" ? judge.byHeader(view, first.end) : first;
    while (first.kind === "record" && second.kind === "record" && at < stop) {
      const third = judge.byHeader(view, second.end);
      if (third.kind !== "record") break;
      this.#bounds.add(at + judge.prefixBytes(view, at), first.end);
      at = first.end;
      first = second;
      second = third;
    }
    if (at > from) return at;
    const verdict = judge.accept(view, at);
    if (verdict.kind !== "record") return verdict.kind;
    this.#bounds.add(at + judge.prefixBytes(view, at), verdict.end);
    return verdict.end;
  }

  #enterOrPass(view: View, at: number, offset: number): Next {
    const { path, captures, topTags, looseTags } = this.#plan;
    const { position } = this;
    const { levels } = position;
    const parent = levels.at(-1);
    const start = at + this.judge.prefixBytes(view, at);
    const contents = this.#header.read(view.bytes, start);
    if (contents < 0) return contents === MORE ? "undecided" : "invalid";
    const { tag, length, constructed } = this.#header;
    if (contents + Math.max(0, length) > view.limit || levels.length > MAX_DEPTH) return "invalid";

    if (!parent) {
      if (!topTags!.includes(tag) && !topTags!.includes(ANY_TAG)) return "invalid";
      if (position.captured.some(Boolean) && this.#bounds.count > 0) return "pause";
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
      if (capture >= 0 && this.#bounds.count > 0) return "pause";
      next = hop(view.bytes, start);
      if (Math.max(next, next === MORE ? view.bytes.length : 0) - start > this.#options.maxRecordBytes)
        return "tooLong";
      if (next < 0 || next > view.bytes.length) return next === INVALID ? "invalid" : "undecided";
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
