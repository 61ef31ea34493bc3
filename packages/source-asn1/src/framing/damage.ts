// From a place where BER holds no record, to where it does again.
import { damageAt, promisesMore, readOn, SPARE_BYTES, viewOf, type BerBlock, type Cursor } from "./cursor.js";
import { isFiller } from "./detect.js";
import { ODD_FILLER_CAUSE } from "./filler.js";
import type { Stop } from "./scanner.js";

/** A long damaged range is handed on in pieces of this size. */
export const DAMAGE_BYTES = 1 << 20;

interface Piece {
  readonly length: number;
  /** Whether the damage ends with it. */
  readonly isLast: boolean;
}

/** Hands on the bytes at which the scanner stopped, up to where it can go on. */
export async function* skipDamage(cursor: Cursor, stop: Stop): AsyncGenerator<BerBlock> {
  if (await skipPadding(cursor)) return;
  if (stop === "oddFiller") return yield* skipOddFiller(cursor);
  const isCut = stop === "undecided" || stop === "cutOff";
  yield* skipToRecord(
    cursor,
    isCut ? "a record's length runs past the end of the file" : "these bytes are not a record",
  );
}

/**
 * Passes over filler that ends the file. Too many writers pad their files for that to cost a read, so it is at most
 * reported, unless a header or a wrapper says that records stood there.
 */
async function skipPadding(cursor: Cursor): Promise<boolean> {
  const { window, scanner } = cursor;
  if (!isFiller(window.bytes[0]) || promisesMore(cursor)) return false;
  await window.fill(DAMAGE_BYTES + 1);
  const { bytes, offset } = window;
  if (!window.atEnd || bytes.length > DAMAGE_BYTES || !bytes.every(isFiller)) return false;
  const run = { start: offset, end: offset + bytes.length, firstByte: bytes[0], endsFile: true };
  if (scanner.position.statedLength === undefined && !scanner.judge.expects(run)) reportPadding(cursor);
  window.consume(bytes.length);
  return true;
}

function reportPadding({ host, input, window, fileOffset }: Cursor): void {
  host.report("skipped-bytes", () => ({
    file: input.file,
    offset: fileOffset(window.offset),
    message: `the file ends in ${window.length} zeros, which are padding or records that were lost`,
    remedy: "If they are padding, set framing=blocks. If not, fetch the file again.",
  }));
}

async function* skipOddFiller(cursor: Cursor): AsyncGenerator<BerBlock> {
  for (;;) {
    await cursor.window.fill(DAMAGE_BYTES);
    const length = cursor.scanner.judge.skipFiller(viewOf(cursor), 0, DAMAGE_BYTES);
    if (length === 0) return;
    yield damageAt(cursor, length, ODD_FILLER_CAUSE);
    cursor.window.consume(length);
  }
}

async function* skipToRecord(cursor: Cursor, cause: string): AsyncGenerator<BerBlock> {
  const { window } = cursor;
  cursor.scanner.assumeInList();
  // The scanner has refused the first byte already.
  for (let from = 1; ; from = 0) {
    const { length, isLast } = await damagedPiece(cursor, from);
    const isBlank = window.bytes.subarray(0, length).every(isFiller);
    if (length > 0) yield damageAt(cursor, length, isBlank ? ODD_FILLER_CAUSE : cause);
    window.consume(length);
    if (isLast) return;
  }
}

/** The bytes from the cursor to the first record at or after `from`, up to one piece. */
async function damagedPiece(cursor: Cursor, from: number): Promise<Piece> {
  let view = viewOf(cursor);
  let at = from;
  while (at < DAMAGE_BYTES) {
    const isPastView = at >= view.bytes.length;
    if (at >= view.limit || (isPastView && view.atEnd))
      return { length: Math.min(at, view.bytes.length), isLast: true };
    const answer = isPastView ? "undecided" : cursor.scanner.judge.resumes(view, at);
    if (answer === "yes") return { length: at, isLast: true };
    if (answer === "no" || view.atEnd) at++;
    else {
      await readOn(cursor, 2 * view.bytes.length + SPARE_BYTES);
      view = viewOf(cursor);
    }
  }
  return { length: DAMAGE_BYTES, isLast: false };
}
