import { BLOCK_BYTES, HeadraceError, type ByteWindow, type FileInput, type RecordBlock } from "@headrace/core";
import type { PerSource } from "../transcode/per-source.js";
import type { TranscodedBlock } from "../transcode/transcoder.js";
import { Bounds } from "./bounds.js";
import type { Cut, Cutter } from "./cutters.js";
import { DAMAGE_BYTES } from "./damage.js";
import type { FramingOptions } from "./plan.js";
import { noRecordYet } from "./stream.js";

/** More than the lengths and headers before any record. */
const PREFIX_BYTES = 8;

/**
 * The messages that a cutter finds in a split. A record's offset is that of the length or header before it. Given
 * `per`, messages that are run together are decoded just once, here.
 */
export async function* cutMessages(
  window: ByteWindow,
  input: FileInput,
  cut: Cutter,
  options: FramingOptions,
  per?: PerSource,
): AsyncGenerator<RecordBlock> {
  const { stream } = input;
  let hasRecords = false;
  let wanted = 0;
  while (window.offset < input.end) {
    const size = Math.max(wanted, Math.min(BLOCK_BYTES, input.end - window.offset));
    await (stream ? window.fillOrPause(size) : window.fill(size));
    if (window.length === 0) break;
    const { block, stop } = (per && takeRun(window, per, options)) ?? takeRecords(window, input, cut);
    wanted = 0;
    if (block) {
      hasRecords = true;
      yield block;
      window.consume(block.bytes.length);
    } else if (stream?.isCut) break;
    else if (stop?.kind === "damage") yield* skip(window, cut, stop);
    else if (window.atEnd) yield* skip(window, cut, { kind: "damage", next: Infinity, cause: stop!.cause });
    else wanted = widened(window, input, options);
  }
  if (!hasRecords && stream?.isCut) throw noRecordYet(input);
}

interface Taken {
  readonly block?: RecordBlock;
  readonly stop?: Exclude<Cut, { kind: "record" }>;
}

function takeRecords({ bytes, offset, atEnd }: ByteWindow, input: FileInput, cut: Cutter): Taken {
  const found = new Bounds();
  const starts: number[] = [];
  const owned = Math.min(bytes.length, input.end - offset);
  const isWhole = atEnd && !input.stream?.isCut;
  let at = 0;
  while (at < owned) {
    const next = cut(bytes, at, isWhole);
    if (next.kind !== "record") {
      if (at === 0) return { stop: next };
      break;
    }
    found.add(next.start, next.end);
    starts.push(at);
    at = next.next;
  }
  const bounds = found.take();
  return {
    block: { bytes: bytes.subarray(0, at), bounds: () => bounds, offsetOf: (record) => offset + starts[record] },
  };
}

function takeRun(
  { bytes, offset }: ByteWindow,
  per: PerSource,
  { recordHeaderBytes }: FramingOptions,
): Taken | undefined {
  const { bounds, piece } = per.readRun(bytes, recordHeaderBytes);
  if (bounds.length === 0) return undefined;
  const block: TranscodedBlock = {
    bytes: bytes.subarray(0, bounds.at(-1)),
    bounds: () => bounds,
    offsetOf: (record) => offset + bounds[2 * record] - recordHeaderBytes,
    transcoded: piece,
  };
  return { block };
}

/** How much a window must hold next, when it holds no whole record. */
function widened({ length, offset }: ByteWindow, { file }: FileInput, options: FramingOptions): number {
  const most = options.maxRecordBytes + options.recordHeaderBytes + PREFIX_BYTES;
  if (length <= most) return Math.min(2 * length + PREFIX_BYTES, most + 1);
  const message = `a record is longer than ${options.maxRecordBytes} bytes. Check the framing, or raise maxRecordBytes.`;
  throw new HeadraceError("LIMIT_EXCEEDED", message, { place: { file, offset } });
}

async function* skip(
  window: ByteWindow,
  cut: Cutter,
  { next, cause }: Cut & { kind: "damage" },
): AsyncGenerator<RecordBlock> {
  let left = next;
  // Damage that goes on alike is one range.
  while (left < window.length) {
    const more = cut(window.bytes, left, false);
    if (more.kind !== "damage" || more.cause !== cause) break;
    left = more.next;
  }
  while (left > 0) {
    await window.fill(Math.min(left, DAMAGE_BYTES));
    const { offset } = window;
    const bytes = window.bytes.subarray(0, Math.min(left, DAMAGE_BYTES));
    if (bytes.length === 0) return;
    yield { bytes, bounds: () => [0, bytes.length], offsetOf: () => offset, damage: cause };
    window.consume(bytes.length);
    left -= bytes.length;
  }
}
