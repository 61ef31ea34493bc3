import { BLOCK_BYTES, HeadraceError } from "@headrace/core";
import type { ByteWindow, FileInput, Host, RecordBlock, Split } from "@headrace/core";
import { MORE } from "../ber.js";
import { describeTag } from "../tags.js";
import { isFiller } from "./detect.js";
import { ODD_FILLER_CAUSE } from "./filler.js";
import { CUT_OFF, TOO_LONG } from "./judge.js";
import type { FramingOptions, RecordPlan } from "./plan.js";
import { DONE, ODD_FILLER, PAUSE, Scanner, type Stranger } from "./scanner.js";
import { noRecordYet, openBer, readsAsPem, type BerStream } from "./stream.js";

/** A long damaged range is handed on in pieces of this size. */
const DAMAGE_BYTES = 1 << 20;
/** What is read past a split's end, or added to a window that holds too little to judge. */
const SPARE_BYTES = 4096;

export interface BerBlock extends RecordBlock {
  /** The wrapper's members that the plan captures, in hex. */
  readonly captured: readonly (string | null)[];
  /** Where a split could start with this block. */
  readonly resume?: Split;
}

/** The records that a split owns, and the damaged ranges between them. */
export async function* berBlocks(
  input: FileInput,
  plan: RecordPlan,
  options: FramingOptions,
  host: Host,
  blockBytes = BLOCK_BYTES,
): AsyncGenerator<BerBlock> {
  const stream = await openBer(input, options, host, plan.path.length > 0);
  let hasRecords = false;
  try {
    for await (const block of new BlockCutter(input, stream, plan, options, host).blocks(blockBytes)) {
      // A stream's sample may end anywhere, and that is no damage.
      if (block.damage !== undefined && input.stream?.isCut) break;
      hasRecords ||= block.damage === undefined;
      yield block;
    }
    if (!hasRecords && input.stream?.isCut) throw noRecordYet(input);
  } finally {
    await stream.window.close();
  }
}

/** Hops over a whole file, and cuts it where the scanner's position is known. */
export async function* berSplits(
  input: FileInput,
  size: number,
  plan: RecordPlan,
  options: FramingOptions,
  host: Host,
): AsyncGenerator<Split> {
  let split: Split = { start: 0 };
  if (!readsAsPem(await input.head(), options)) {
    try {
      for await (const { resume } of berBlocks(input, plan, options, host, Math.min(size, BLOCK_BYTES))) {
        if (!resume || resume.start - split.start < size) continue;
        yield { ...split, end: resume.start };
        split = resume;
      }
    } catch (error) {
      // The last split's task meets the same fault, after the rows before it.
      if (!(error instanceof HeadraceError) || error.code !== "LIMIT_EXCEEDED") throw error;
    }
  }
  yield split;
}

/** Drives a scanner over a window. Every byte that it consumes is in a block, in a wrapper, or expected filler. */
class BlockCutter {
  readonly #input: FileInput;
  readonly #window: ByteWindow;
  readonly #fileOffset: BerStream["fileOffset"];
  readonly #learner: BerStream["learner"];
  #scanner: Scanner;
  readonly #plan: RecordPlan;
  readonly #options: FramingOptions;
  readonly #host: Host;

  constructor(input: FileInput, stream: BerStream, plan: RecordPlan, options: FramingOptions, host: Host) {
    this.#input = input;
    this.#window = stream.window;
    this.#fileOffset = stream.fileOffset;
    this.#learner = stream.learner;
    this.#scanner = new Scanner(plan, stream.position, options);
    this.#plan = plan;
    this.#options = options;
    this.#host = host;
  }

  async *blocks(blockBytes: number): AsyncGenerator<BerBlock> {
    const window = this.#window;
    const splitEnd = this.#input.end;
    for (;;) {
      const resume = { start: window.offset, context: structuredClone(this.#scanner.position) };
      const wasAtEnd = window.atEnd;
      const { consumed, bounds, strangers, stop } = this.#scanner.scan(window.bytes, window.offset, wasAtEnd, splitEnd);
      for (const stranger of strangers) this.#reportStranger(stranger);
      if (bounds.length > 0) yield this.#block(consumed, bounds, { resume });
      if (!(await window.skip(consumed))) return yield this.#cutShort();
      if (stop === DONE) return;
      if (stop === TOO_LONG) throw this.#tooLong();
      if (stop === PAUSE) continue;
      if (stop === MORE && !wasAtEnd) {
        const least = consumed > 0 ? 0 : 2 * window.length + 16;
        await this.#readOn(Math.max(least, Math.min(blockBytes, splitEnd - window.offset + SPARE_BYTES)));
        continue;
      }
      if (stop === MORE && window.length === 0) return yield* this.#promisesMore() ? [this.#cutShort()] : [];
      if (await this.#learnsMore(stop)) continue;
      yield* this.#skipFault(stop);
      // One report is enough for a file whose last record was cut.
      await window.fill(1);
      if (window.length === 0) return;
    }
  }

  /** What looks like a fault in a stream may be a habit that had not shown yet. Filler waits for all the evidence. */
  async #learnsMore(stop: number): Promise<boolean> {
    const habits = this.#learner?.relearn();
    if (habits) this.#scanner = new Scanner(this.#plan, { ...this.#scanner.position, ...habits }, this.#options);
    else if (stop === ODD_FILLER && this.#learner?.wantsMore && !this.#window.atEnd)
      await this.#readOn(this.#window.length + SPARE_BYTES);
    else return false;
    return true;
  }

  /** Hands on the bytes at which the scanner stopped, up to where it can go on. */
  async *#skipFault(stop: number): AsyncGenerator<BerBlock> {
    if (await this.#skipPadding()) return;
    if (stop === ODD_FILLER) return yield* this.#skipFiller();
    const isCut = stop === MORE || stop === CUT_OFF;
    const cause = isCut ? "a record's length runs past the end of the file" : "these bytes are not a record";
    this.#scanner.assumeInList();
    for (let from = 1, isOver = false; !isOver; from = 0) {
      const found = await this.#findRecord(from);
      const isBlank = this.#window.bytes.subarray(0, found.length).every(isFiller);
      if (found.length > 0) yield this.#damage(found.length, isBlank ? ODD_FILLER_CAUSE : cause);
      this.#window.consume(found.length);
      isOver = found.isOver;
    }
  }

  /**
   * Passes over filler that ends the file. Too many writers pad their files for that to cost a read, so it is at most
   * reported, unless a header or a wrapper says that records stood there.
   */
  async #skipPadding(): Promise<boolean> {
    const window = this.#window;
    if (!isFiller(window.bytes[0]) || this.#promisesMore()) return false;
    await window.fill(DAMAGE_BYTES + 1);
    const { bytes, offset } = window;
    if (!window.atEnd || bytes.length > DAMAGE_BYTES || !bytes.every(isFiller)) return false;
    const run = { start: offset, end: offset + bytes.length, firstByte: bytes[0], endsFile: true };
    if (this.#scanner.position.statedLength === undefined && !this.#scanner.judge.expects(run)) {
      this.#host.report("skipped-bytes", () => ({
        file: this.#input.file,
        offset: this.#fileOffset(offset),
        message: `the file ends in ${bytes.length} zeros, which are padding or records that were lost`,
        remedy: "If they are padding, set framing=blocks. If not, fetch the file again.",
      }));
    }
    window.consume(bytes.length);
    return true;
  }

  async *#skipFiller(): AsyncGenerator<BerBlock> {
    const window = this.#window;
    for (;;) {
      await window.fill(DAMAGE_BYTES);
      const length = this.#scanner.judge.skipFiller(this.#view(), 0, DAMAGE_BYTES);
      if (length === 0) return;
      yield this.#damage(length, ODD_FILLER_CAUSE);
      window.consume(length);
    }
  }

  /** How many bytes from the window's start are damaged, up to one piece, and whether the damage ends there. */
  async #findRecord(from: number): Promise<{ readonly length: number; readonly isOver: boolean }> {
    const window = this.#window;
    let view = this.#view();
    for (let at = from; at < DAMAGE_BYTES;) {
      const isPastEnd = at >= view.bytes.length;
      if (at >= view.limit || (isPastEnd && view.atEnd)) return { length: Math.min(at, window.length), isOver: true };
      const verdict = isPastEnd ? MORE : this.#scanner.judge.resumes(view, at);
      if (verdict === true) return { length: at, isOver: true };
      if (verdict === MORE && !view.atEnd) {
        await this.#readOn(2 * window.length + SPARE_BYTES);
        view = this.#view();
      } else at++;
    }
    return { length: DAMAGE_BYTES, isOver: false };
  }

  #readOn(size: number): Promise<void> {
    return this.#input.stream ? this.#window.fillOrPause(size) : this.#window.fill(size);
  }

  #view(): ReturnType<Scanner["view"]> {
    const { bytes, offset, atEnd } = this.#window;
    return this.#scanner.view(bytes, offset, atEnd);
  }

  /** Whether the file's header, or a wrapper that is open, says that the file goes on from here. */
  #promisesMore(): boolean {
    const { levels, lost, statedLength = 0 } = this.#scanner.position;
    return (levels.length > 0 && !lost) || this.#window.offset < statedLength;
  }

  #block(length: number, bounds: ArrayLike<number>, more: Partial<BerBlock>): BerBlock {
    const { bytes, offset } = this.#window;
    return {
      bytes: bytes.subarray(0, length),
      bounds: () => bounds,
      offsetOf: (record) => this.#fileOffset(offset + bounds[2 * record]),
      captured: [...this.#scanner.position.captured],
      ...more,
    };
  }

  #damage(length: number, cause: string): BerBlock {
    return this.#block(length, [0, length], { damage: cause });
  }

  #cutShort(): BerBlock {
    return this.#damage(0, "the file is cut short: its header or wrapper promises more");
  }

  #reportStranger({ offset, tag }: Stranger): void {
    this.#host.report("unknown-field", () => ({
      file: this.#input.file,
      offset: this.#fileOffset(offset),
      message: `a wrapper on the way to the records holds a ${describeTag(tag)} that its type has no place for`,
      remedy: "It was skipped. Use a newer schema or, if records are missing, fetch the file again.",
    }));
  }

  #tooLong(): HeadraceError {
    const remedy =
      this.#plan.path.length > 0
        ? "Raise maxRecordBytes"
        : "If it wraps a list of records, name the list in recordPath; otherwise raise maxRecordBytes";
    const message = `a record is longer than ${this.#options.maxRecordBytes} bytes. ${remedy}.`;
    const place = { file: this.#input.file, offset: this.#fileOffset(this.#window.offset) };
    return new HeadraceError("LIMIT_EXCEEDED", message, { place });
  }
}
