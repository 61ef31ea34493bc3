// Gets the wanted chunks in few requests, and holds only so much of them.
import { ChunkBytes } from "./chunk-bytes.js";
import type { Leaf } from "./nodes.js";
import type { Chunk, RowGroup } from "./row-group.js";
import { readPieces, slicePieces, type Range, type Source } from "./source.js";

/** Small row groups are fetched together up to this size, and a larger one in parts of up to twice this. */
const WINDOW_BYTES = 16 << 20;
/** Reading this much that nobody wants costs less than another request. */
const MAX_GAP = 64 << 10;
const REQUESTS_AT_ONCE = 4;
/** Counted for each chunk beside its bytes, so that few of a wide file's are described at once. */
const CHUNK_COST = 4 << 10;

export interface FetchedGroup {
  readonly rowCount: number;
  readonly chunks: readonly ChunkBytes[];
}

export async function* fetchGroups(
  source: Source,
  groups: Iterable<RowGroup>,
  leaves: readonly Leaf[],
): AsyncGenerator<FetchedGroup> {
  let run: FetchedGroup[] = [];
  let runCost = 0;
  for (const group of groups) {
    const chunks = leaves.map((leaf) => group.chunk(leaf));
    const cost = costOf(chunks);
    if (runCost + cost > WINDOW_BYTES) {
      yield* fetchRun(source, run);
      run = [];
      runCost = 0;
    }
    run.push({ rowCount: group.rowCount, chunks: withWindows(source, chunks) });
    runCost += cost;
  }
  yield* fetchRun(source, run);
}

/** The pieces of each range. Those that lie close together come in one request. */
export async function readRanges(source: Source, ranges: readonly Range[]): Promise<Uint8Array[][]> {
  const results: Uint8Array[][] = [];
  const requests = coalesce(ranges).values();
  async function work(): Promise<void> {
    for (const { start, end, indexes } of requests) {
      const pieces = await readPieces(source, [start, end]);
      for (const index of indexes)
        results[index] = slicePieces(pieces, [ranges[index][0] - start, ranges[index][1] - start]);
    }
  }
  // No request may outlive a failure, since the store is closed then.
  const outcomes = await Promise.allSettled(Array.from({ length: REQUESTS_AT_ONCE }, work));
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  return results;
}

function coalesce(ranges: readonly Range[]): { start: number; end: number; indexes: number[] }[] {
  const requests: ReturnType<typeof coalesce> = [];
  for (const index of [...ranges.keys()].sort((a, b) => ranges[a][0] - ranges[b][0])) {
    const [start, end] = ranges[index];
    if (requests.length === 0 || start > requests.at(-1)!.end + MAX_GAP) requests.push({ start, end, indexes: [] });
    const request = requests.at(-1)!;
    request.end = Math.max(request.end, end);
    request.indexes.push(index);
  }
  return requests;
}

/** It empties the run as it goes, so that a group's bytes are let go once it has been read. */
async function* fetchRun(source: Source, run: FetchedGroup[]): AsyncGenerator<FetchedGroup> {
  await fetchWindows(
    source,
    run.flatMap(({ chunks }) => chunks),
  );
  run.reverse();
  while (run.length > 0) yield run.pop()!;
}

async function fetchWindows(source: Source, chunks: readonly ChunkBytes[]): Promise<void> {
  const fetched = await readRanges(
    source,
    chunks.map((chunk) => chunk.nextWindow()),
  );
  for (const [index, pieces] of fetched.entries()) chunks[index].add(pieces);
}

/** The bytes that fetching a group's chunks whole would hold, with the gaps that come along. */
function costOf(chunks: readonly Chunk[]): number {
  const requests = coalesce(chunks.map(({ start, length }) => [start, start + length]));
  return requests.reduce((sum, { start, end }) => sum + end - start, CHUNK_COST * (chunks.length + 1));
}

/** A chunk gets its share by size, so that all run out about as often. Small ones come whole. */
function withWindows(source: Source, chunks: readonly Chunk[]): ChunkBytes[] {
  const total = chunks.reduce((sum, { length }) => sum + length, 1);
  return chunks.map((chunk) => {
    const share = Math.max(chunk.length / total, 1 / chunks.length);
    return new ChunkBytes(source, chunk, total <= WINDOW_BYTES ? chunk.length : Math.ceil(share * WINDOW_BYTES));
  });
}
