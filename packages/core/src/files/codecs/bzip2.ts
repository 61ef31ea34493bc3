import type { PackedFile } from "../../plugin/contracts.js";
import { peek } from "../../support/async.js";
import { asBuffer } from "../../support/bytes.js";
import { ThreadPool } from "../../threads/pool.js";
import { checksumOf, decodeBlock } from "./bzip2-block.js";
import { END_MARKER, joinSegments, MARKER_BITS, MAX_BLOCK_BYTES, segmentsOf, type Segment } from "./bzip2-segments.js";

/** A file of fewer segments is not worth starting threads for. */
const PARALLEL_SEGMENTS = 4;
/** A block is joined with this many following segments before it counts as damaged. */
const MAX_FALSE_MARKERS = 3;

export async function* decompressBzip2({ bytes, threads }: PackedFile): AsyncGenerator<Uint8Array> {
  let checksum = 0;
  let broken: Segment | undefined;
  let joins = 0;
  let ended = false;
  for await (let [segment, block] of decodeAll(segmentsOf(bytes), threads)) {
    if (broken) {
      segment = joinSegments(broken, segment);
      block = await decodeBlock(segment);
    }
    ended = segment.marker === END_MARKER;
    if (ended) {
      checkEnd(segment, checksum);
      checksum = 0;
    } else if (block) {
      checksum = (((checksum << 1) | (checksum >>> 31)) ^ checksumOf(segment)) >>> 0;
      [broken, joins] = [undefined, 0];
      yield block;
    } else if (++joins > MAX_FALSE_MARKERS || segment.bytes.length > MAX_BLOCK_BYTES) break;
    else broken = segment;
  }
  if (!ended) throw new Error(broken ? "a block does not decode" : "the end marker is missing");
}

async function* decodeAll(
  all: AsyncIterable<Segment>,
  threads: number,
): AsyncGenerator<[Segment, Uint8Array | undefined]> {
  const [first, segments] = await peek(all, ({ length }) => length === PARALLEL_SEGMENTS);
  if (threads < 2 || first.length < PARALLEL_SEGMENTS) {
    for await (const segment of segments) yield [segment, await decodeBlock(segment)];
    return;
  }
  const sent: Segment[] = [];
  async function* remember(): AsyncGenerator<Segment> {
    for await (const segment of segments) {
      sent.push(segment);
      yield segment;
    }
  }
  const pool = new ThreadPool(threads);
  try {
    for await (const block of pool.run<Uint8Array | undefined>(new URL("bzip2-block.js", import.meta.url), remember()))
      yield [sent.shift()!, block];
  } finally {
    await pool.close();
  }
}

/** After the end marker come the stream's checksum, then either another stream's header or the end of the file. */
function checkEnd(segment: Segment, checksum: number): void {
  const end = (segment.startBit + MARKER_BITS + 32 + 7) >> 3;
  if (end > segment.bytes.length || checksumOf(segment) !== checksum) throw new Error("the checksum does not match");
  const rest = asBuffer(segment.bytes).toString("latin1", end);
  if (!(segment.last ? /^\0*$/ : /^BZh[1-9]$/).test(rest)) throw new Error("other data follows its end");
}
