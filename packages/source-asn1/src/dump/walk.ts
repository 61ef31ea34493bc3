import type { ByteWindow, FileInput, Host, RecordBlock } from "@headrace/core";
import { Header, INDEFINITE, isEndOfContents, MAX_DEPTH } from "../ber.js";
import { ODD_FILLER_CAUSE, type Run } from "../framing/filler.js";
import { Judge } from "../framing/judge.js";
import { NO_SCHEMA, type FramingOptions } from "../framing/plan.js";
import { openBer } from "../framing/stream.js";
import type { Model } from "../model.js";
import { describeTag } from "../tags.js";
import { NAMELESS, namerOf, type Namer } from "./namer.js";
import { preview, PREVIEW_BYTES } from "./preview.js";

const BLOCK_ROWS = 1000;
const WINDOW_BYTES = 1 << 17;
/** A record's prefix aside, this holds any header and its preview. */
const LOOKAHEAD = 256;

/** Offset, depth, tag, length, name and value. */
export type DumpRow = readonly [number, number, string, number | null, string | null, string | null];

export interface DumpBlock extends RecordBlock {
  readonly rows: readonly DumpRow[];
}

/** A row for every value in a file, in order, holding none of them whole. Offsets in a PEM file are within its DER. */
export async function* walkValues(
  input: FileInput,
  model: Model | undefined,
  given: FramingOptions,
  host: Host,
): AsyncGenerator<DumpBlock> {
  const { window, position, options } = await openBer(input, given, host);
  const judge = new Judge(NO_SCHEMA, position, options);
  const header = new Header();
  const top: Namer = model ? namerOf(model, model.root, model.root.names[0]) : NAMELESS;
  const open: { readonly end: number; readonly namer: Namer }[] = [];
  let rows: DumpRow[] = [];
  const flush = (): DumpBlock => {
    const block = dumpBlock(rows);
    rows = [];
    return block;
  };
  const damage = (cause: string, offset = window.offset): DumpBlock => ({
    ...dumpBlock([[offset, 0, "", null, null, null]]),
    damage: cause,
  });

  try {
    for (;;) {
      if (rows.length === BLOCK_ROWS) yield flush();
      if (window.length < LOOKAHEAD + options.recordHeaderBytes) await window.fill(WINDOW_BYTES);
      const { bytes, offset } = window;
      const parent = open.at(-1);
      if (parent && (parent.end === INDEFINITE ? isEndOfContents(bytes, 0) : offset >= parent.end)) {
        window.consume(open.pop()!.end === INDEFINITE ? 2 : 0);
        continue;
      }
      if (bytes.length === 0) return yield* parent ? [flush(), damage("the file ends inside a value")] : [flush()];
      const view = { bytes, atEnd: window.atEnd, limit: Infinity, inList: parent !== undefined };
      if (judge.skipFiller(view, 0, 1) > 0) {
        if (!judge.expects(await passFiller(window, judge))) yield* [flush(), damage(ODD_FILLER_CAUSE, offset)];
        continue;
      }

      const start = judge.prefixBytes(view, 0);
      const contents = header.read(bytes, start);
      const { tag, constructed, length } = header;
      const limit = open.findLast(({ end }) => end !== INDEFINITE)?.end ?? Infinity;
      if (contents < 0 || offset + contents + length > limit || open.length > MAX_DEPTH) {
        yield* [
          flush(),
          damage(
            `this is not a valid BER header, so the rest of the ${limit === Infinity ? "file" : "value around it"} is not shown`,
          ),
        ];
        if (limit === Infinity || !(await window.skip(limit - offset))) return;
        open.length = open.findLastIndex(({ end }) => end === limit);
        continue;
      }
      const named = (parent?.namer ?? top)(tag);
      const value = constructed
        ? null
        : preview(bytes.subarray(contents, contents + Math.min(length, PREVIEW_BYTES)), length, tag, model, named?.use);
      rows.push([
        offset + start,
        open.length,
        describeTag(tag),
        length === INDEFINITE ? null : length,
        named?.name || null,
        value,
      ]);
      if (constructed)
        open.push({
          end: length === INDEFINITE ? INDEFINITE : offset + contents + length,
          namer: named?.inner ?? NAMELESS,
        });
      if (!(await window.skip(contents + (constructed ? 0 : length))))
        return yield* [flush(), damage("the file ends inside a value")];
    }
  } finally {
    await window.close();
  }
}

async function passFiller(window: ByteWindow, judge: Judge): Promise<Run> {
  const start = window.offset;
  const [firstByte] = window.bytes;
  do {
    window.consume(judge.skipFiller({ bytes: window.bytes, atEnd: window.atEnd, limit: Infinity, inList: false }, 0));
    if (window.length > 0) break;
    await window.fill(WINDOW_BYTES);
  } while (window.length > 0);
  return { start, end: window.offset, firstByte, endsFile: window.length === 0 };
}

function dumpBlock(rows: readonly DumpRow[]): DumpBlock {
  return {
    rows,
    bytes: new Uint8Array(0),
    bounds: () => new Int32Array(2 * rows.length),
    offsetOf: (record) => rows[record][0],
  };
}
