import {
  BLOCK_BYTES,
  ByteWindow,
  HeadraceError,
  type FileInput,
  type Host,
  type RecordBlock,
  type Split,
} from "@headrace/core";
import { MORE } from "../ber.js";
import { detectFraming, isFiller, isPem } from "./detect.js";
import { CUT_OFF, TOO_LONG } from "./judge.js";
import { PemStream } from "./pem.js";
import type { FramingOptions, Position, RecordPlan } from "./plan.js";
import { DONE, PAUSE, Scanner } from "./scanner.js";

/** A long damaged range is handed on in pieces of this size. */
const DAMAGE_BYTES = 1 << 20;

export interface BerBlock extends RecordBlock {
  /** The wrapper's members that the plan captures, in hex. */
  readonly captured: readonly (string | null)[];
  /** Where a split could start with this block. */
  readonly resume?: Split;
}

/** A split's bytes as BER, from where its records start. */
export interface BerStream {
  readonly window: ByteWindow;
  readonly position: Position;
  /** Turns an offset in the window into one in the file. */
  readonly fileOffset: (offset: number) => number;
}

export function readsAsPem(head: Uint8Array, { framing, fileHeaderBytes }: FramingOptions): boolean {
  return framing === "pem" || (framing === "auto" && fileHeaderBytes === 0 && isPem(head));
}

export async function openBer(input: FileInput, options: FramingOptions, host: Host): Promise<BerStream> {
  if (input.context)
    return {
      window: new ByteWindow(input.read(), input.start),
      position: input.context as Position,
      fileOffset: (offset) => offset,
    };
  const pem = readsAsPem(await input.head(), options) ? new PemStream(input, options, host) : undefined;
  const window = new ByteWindow(pem ?? input.read());
  try {
    await window.fill(options.fileHeaderBytes + (64 << 10));
    const { start, position } = detectFraming(
      input.file,
      window.bytes,
      pem ? { ...options, framing: "concatenated" } : options,
    );
    if (window.length > 0 && !(await window.skip(start)))
      throw new HeadraceError("CORRUPT_FILE", "the file ends within its header.", { place: { file: input.file } });
    return { window, position, fileOffset: (offset) => pem?.fileOffset(offset) ?? offset };
  } catch (error) {
    await window.close();
    throw error;
  }
}

/** The records that a split owns, and the damaged ranges between them. */
export async function* berBlocks(
  input: FileInput,
  plan: RecordPlan,
  options: FramingOptions,
  host: Host,
  blockBytes = BLOCK_BYTES,
): AsyncGenerator<BerBlock> {
  const { window, position: initial, fileOffset } = await openBer(input, options, host);
  const scanner = new Scanner(plan, initial, options);
  const { position } = scanner;
  const block = (length: number, bounds: readonly number[], more: Partial<BerBlock>): BerBlock => {
    const { offset } = window;
    return {
      bytes: window.bytes.subarray(0, length),
      bounds: () => bounds,
      offsetOf: (record) => fileOffset(offset + bounds[2 * record]),
      captured: [...position.captured],
      ...more,
    };
  };
  const damage = (length: number, cause: string): BerBlock => block(length, [0, length], { damage: cause });

  /** Hands on the bytes up to the next place where records can be trusted. */
  async function* skipDamage(cause: string): AsyncGenerator<BerBlock> {
    scanner.assumeInList();
    for (let at = 1, done = false; !done; at = 0) {
      for (; at < DAMAGE_BYTES && !done; at++) {
        const view = scanner.view(window.bytes, window.offset, window.atEnd);
        let verdict: boolean | typeof MORE = false;
        while (
          at < Math.min(DAMAGE_BYTES, view.limit, window.length) &&
          (verdict = scanner.judge.resumes(view, at)) === false
        )
          at++;
        done = verdict === true || at >= view.limit || (at >= window.length && window.atEnd);
        if (done || at === DAMAGE_BYTES) break;
        await window.fill(2 * window.length + 4096);
        at--;
      }
      const length = Math.min(at, window.length);
      // Padding at the end of a file is no loss, whatever the framing.
      if (!window.bytes.subarray(0, length).every(isFiller)) yield damage(length, cause);
      window.consume(length);
    }
  }

  try {
    for (let size = 0; ;) {
      await window.fill(size);
      const resume = { start: window.offset, context: structuredClone(position) };
      const { consumed, bounds, stop } = scanner.scan(window.bytes, window.offset, window.atEnd, input.end);
      if (bounds.length > 0) yield block(consumed, bounds, { resume });
      const whole = await window.skip(consumed);
      size = 0;
      if (stop === DONE && whole) return;
      if (stop === TOO_LONG) throw tooLong(input.file, fileOffset(window.offset), options, plan);
      if (stop === MORE && !window.atEnd)
        size = Math.max(
          Math.min(blockBytes, input.end - window.offset + 4096),
          consumed > 0 ? 0 : 2 * window.length + 16,
        );
      else if (stop === MORE && window.length === 0) {
        const cut =
          !whole || (position.levels.length > 0 && !position.lost) || window.offset < (position.statedLength ?? 0);
        if (cut) yield damage(0, "the file is cut short: its header or wrapper promises more");
        return;
      } else if (stop !== PAUSE && (stop !== MORE || consumed === 0)) {
        yield* skipDamage(
          stop === MORE || stop === CUT_OFF
            ? "a record's length runs past the end of the file"
            : "these bytes are not a record",
        );
        // One report is enough for a file whose last record was cut.
        await window.fill(1);
        if (window.length === 0) return;
      }
    }
  } finally {
    await window.close();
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

function tooLong(
  file: string,
  offset: number,
  { maxRecordBytes }: FramingOptions,
  { path }: RecordPlan,
): HeadraceError {
  const remedy =
    path.length > 0
      ? "Raise maxRecordBytes"
      : "If it wraps a list of records, name the list in recordPath; otherwise raise maxRecordBytes";
  return new HeadraceError("LIMIT_EXCEEDED", `a record is longer than ${maxRecordBytes} bytes. ${remedy}.`, {
    place: { file, offset },
  });
}
