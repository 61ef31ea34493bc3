// Cuts BER into blocks of records, by its own lengths.
import { BLOCK_BYTES, HeadraceError, type FileInput, type Host, type Split } from "@headrace/core";
import { describeTag } from "../tags.js";
import { blockAt, damageAt, promisesMore, readOn, SPARE_BYTES, type BerBlock, type Cursor } from "./cursor.js";
import { skipDamage } from "./damage.js";
import type { FramingOptions, RecordPlan } from "./plan.js";
import { Scanner, type Stop, type Stranger } from "./scanner.js";
import { armourOf, noRecordYet, openBer } from "./stream.js";

/** A header of any usual size fits in this. */
const LEAST_READ_BYTES = 16;

/** The records that a split owns, and the damaged ranges between them. */
export async function* berBlocks(
  input: FileInput,
  plan: RecordPlan,
  options: FramingOptions,
  host: Host,
  blockBytes = BLOCK_BYTES,
): AsyncGenerator<BerBlock> {
  const { position, ...stream } = await openBer(input, options, host, plan.path.length > 0);
  const cursor: Cursor = { ...stream, input, plan, host, scanner: new Scanner(plan, position, stream.options) };
  let hasRecords = false;
  try {
    for await (const block of cutBlocks(cursor, blockBytes)) {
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
  if (armourOf(await input.head(), options)) return yield split;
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
  yield split;
}

/** Each turn scans what the window holds, and then deals with whatever stopped the scan. */
async function* cutBlocks(cursor: Cursor, blockBytes: number): AsyncGenerator<BerBlock> {
  const { window } = cursor;
  for (;;) {
    const sawEnd = window.atEnd;
    const { block, consumed, stop } = scanWindow(cursor);
    if (block) yield block;
    if (!(await window.skip(consumed))) return yield cutShort(cursor);

    if (stop === "done") return;
    if (stop === "tooLong") throw tooLong(cursor);
    if (stop === "pause") continue;
    if (stop === "undecided" && !sawEnd) await readMore(cursor, blockBytes, consumed > 0);
    else if (stop === "undecided" && window.length === 0) return yield* endOfFile(cursor);
    else if (!(await learnsMore(cursor, stop))) {
      yield* skipDamage(cursor, stop);
      // One report is enough for a file whose last record was cut.
      if (await isSpent(cursor)) return;
    }
  }
}

interface Scan {
  /** Absent if no record was found. */
  readonly block?: BerBlock;
  readonly consumed: number;
  readonly stop: Stop;
}

function scanWindow(cursor: Cursor): Scan {
  const { window, scanner, input } = cursor;
  const resume = { start: window.offset, context: structuredClone(scanner.position) };
  const { consumed, bounds, strangers, stop } = scanner.scan(window.bytes, window.offset, window.atEnd, input.end);
  for (const stranger of strangers) reportStranger(cursor, stranger);
  return { block: bounds.length > 0 ? { ...blockAt(cursor, consumed, bounds), resume } : undefined, consumed, stop };
}

/** A window in which nothing could be decided must grow. */
function readMore(cursor: Cursor, blockBytes: number, hasMoved: boolean): Promise<void> {
  const { window, input } = cursor;
  const usual = Math.min(blockBytes, input.end - window.offset + SPARE_BYTES);
  return readOn(cursor, hasMoved ? usual : Math.max(usual, 2 * window.length + LEAST_READ_BYTES));
}

/** What looks like a fault in a stream may be a habit that had not shown yet. Filler waits for all the evidence. */
async function learnsMore(cursor: Cursor, stop: Stop): Promise<boolean> {
  const { learner, window } = cursor;
  const habits = learner?.relearn();
  if (habits) {
    cursor.scanner = new Scanner(cursor.plan, { ...cursor.scanner.position, ...habits }, cursor.options);
    return true;
  }
  if (stop !== "oddFiller" || !learner?.wantsMore || window.atEnd) return false;
  await readOn(cursor, window.length + SPARE_BYTES);
  return true;
}

async function isSpent({ window }: Cursor): Promise<boolean> {
  await window.fill(1);
  return window.length === 0;
}

function endOfFile(cursor: Cursor): BerBlock[] {
  return promisesMore(cursor) ? [cutShort(cursor)] : [];
}

function cutShort(cursor: Cursor): BerBlock {
  return damageAt(cursor, 0, "the file is cut short: its header or wrapper promises more");
}

function reportStranger({ host, input, fileOffset }: Cursor, { offset, tag }: Stranger): void {
  host.report("unknown-field", () => ({
    file: input.file,
    offset: fileOffset(offset),
    message: `a wrapper on the way to the records holds a ${describeTag(tag)} that its type has no place for`,
    remedy: "It was skipped. Use a newer schema or, if records are missing, fetch the file again.",
  }));
}

function tooLong({ plan, options, input, window, fileOffset }: Cursor): HeadraceError {
  const remedy =
    plan.path.length > 0
      ? "Raise maxRecordBytes"
      : "If it wraps a list of records, name the list in recordPath; otherwise raise maxRecordBytes";
  const message = `a record is longer than ${options.maxRecordBytes} bytes. ${remedy}.`;
  return new HeadraceError("LIMIT_EXCEEDED", message, {
    place: { file: input.file, offset: fileOffset(window.offset) },
  });
}
