import { batchFromRows } from "../columns/build.js";
import { detectCodec } from "../files/codecs/detect.js";
import { foreignEncoding } from "../files/encoding.js";
import { flowingStream } from "../files/given/stream-store.js";
import { inputFor, PlainInput, type Split } from "../files/input.js";
import { conditionPaths, matchingRows } from "../plan/filter.js";
import type { Host, Partitions } from "../plugin/contracts.js";
import { withReport } from "../plugin/host.js";
import { fieldNames } from "../schema/types.js";
import { KIB } from "../support/bytes.js";
import { zoneOption } from "../values/zones.js";
import type { FileFormat } from "./format.js";
import {
  formatScan,
  type DataFile,
  type FileInventory,
  type FilePartition,
  type FileScan,
  type Piece,
} from "./state.js";

/** Opening a file costs about as much as reading this many bytes. */
const OPEN_COST = 32 * KIB;

export function planFiles(
  format: FileFormat,
  scan: FileScan,
  host: Host,
  inventory: FileInventory,
): Partitions<FilePartition> {
  for (const file of inventory.skipped) {
    host.report("skipped-directory", () => ({
      file,
      message: "this subdirectory was not read",
      remedy: "Set recursiveFileLookup=true to read it.",
    }));
  }
  const files = pruneFiles(inventory.files, scan);
  const totalBytes = files.reduce((sum, { size }) => sum + size, 0);
  const size = Math.max(1, Math.min(host.splitSize, Math.ceil(totalBytes / (scan.state.options.partitions ?? 1))));
  const groupCost = scan.state.options.partitions ? size : host.splitSize;

  async function* partitions(): AsyncGenerator<FilePartition> {
    let group: Piece[] = [];
    let cost = 0;
    for (const file of files) {
      // A file that is most of the input has the other threads to itself.
      const threads = Math.round((host.workers * file.size) / Math.max(1, totalBytes));
      // Small files are read together, which would keep a stream's rows waiting.
      const isStream = file.size === 0 && flowingStream(await host.store(file.path), file) !== undefined;
      if (group.length > 0 && (isStream || cost + file.size > groupCost)) {
        yield group;
        [group, cost] = [[], 0];
      }
      if (isStream) yield [{ file, split: { start: 0 }, threads }];
      else if (file.size > size)
        for await (const split of splitFile(format, file, size, scan, host)) yield [{ file, split, threads }];
      else {
        group.push({ file, split: { start: 0 }, threads });
        cost += file.size + OPEN_COST;
      }
    }
    if (group.length > 0) yield group;
  }
  return { partitions: partitions(), totalBytes };
}

/** Leaves out the files whose directories' names fail a filter. */
function pruneFiles(files: readonly DataFile[], { state, filters }: FileScan): readonly DataFile[] {
  const schema = { fields: state.layout.directories };
  const usable = filters.filter((filter) =>
    conditionPaths(filter).every(([name]) => fieldNames(schema).includes(name)),
  );
  if (usable.length === 0) return files;
  const batch = batchFromRows(
    schema,
    files.map(({ directories }) => directories),
    { zone: zoneOption(state.options.timeZone) },
  );
  const matches = matchingRows(batch, { op: "and", conditions: usable });
  return files.filter((_, index) => matches(index));
}

async function* splitFile(
  format: FileFormat,
  file: DataFile,
  size: number,
  scan: FileScan,
  host: Host,
): AsyncGenerator<Split> {
  const { compression, encoding } = scan.state.options;
  const input = new PlainInput(await host.store(file.path), file, { start: 0 }, host);
  const head = await input.head();
  const packed = detectCodec(file.path, head, await host.codecs(), compression) !== undefined;
  if (packed || (!format.binary && foreignEncoding(head, encoding)) || (format.frame && !format.split))
    yield { start: 0 };
  else
    yield* (
      format.split?.(inputFor(format, input), size, formatScan(scan), withoutReports(host)) ??
      evenSplits(file.size, size)
    );
}

/** Whatever a format meets while it looks for places to cut, the tasks meet again. */
function withoutReports(host: Host): Host {
  return withReport(host, () => undefined);
}

/** Splits of equal size, for formats that can find the start of a record from anywhere. */
export function* evenSplits(fileSize: number, splitSize: number): Generator<Split> {
  const size = Math.ceil(fileSize / Math.ceil(fileSize / splitSize));
  for (let start = 0; start < fileSize; start += size)
    yield start + size < fileSize ? { start, end: start + size } : { start };
}
