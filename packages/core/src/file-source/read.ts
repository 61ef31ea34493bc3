import type { Batch } from "../columns/batch.js";
import { inputFor } from "../files/input.js";
import { lineBlocks } from "../files/lines.js";
import { openInputs } from "../files/open.js";
import type { Host } from "../plugin/contracts.js";
import { keepOnThread } from "../threads/transfer.js";
import { addColumns } from "./add-columns.js";
import { decodingError, openDecoder } from "./decoder.js";
import type { BlockDecoder, FileFormat, FormatScan } from "./format.js";
import { joinSmallBlocks } from "./join.js";
import { applyMode, damageDecoder } from "./modes.js";
import { BlockNotes } from "./notes.js";
import type { SourcedBlock } from "./origin.js";
import { formatScan, type FilePartition, type FileScan } from "./state.js";
import { strayEntries } from "./strays.js";

/** Store, codec, records, columns. */
export async function* readFiles(
  format: FileFormat,
  partition: FilePartition,
  scan: FileScan,
  host: Host,
): AsyncGenerator<Batch> {
  const { layout } = scan.state;
  const ofFormat = formatScan(scan);
  const decoder = await openDecoder(format, scan, host);

  function* decodeBlock(source: SourcedBlock, blockDecoder: BlockDecoder): Generator<Batch> {
    const notes = new BlockNotes(source, host, layout.rescued !== undefined);
    let first = 0;
    // A column may be a slice of the block, which its later batches and records still need.
    keepOnThread(source.block.bytes);
    try {
      for (const batch of blockDecoder.decode(source.block, notes)) {
        const provenance = { source, notes, first };
        first += batch.numRows;
        yield* applyMode(addColumns(batch, provenance, scan), provenance, scan, host);
      }
    } catch (error) {
      throw decodingError(error, format, scan.state, { source, first });
    }
  }

  try {
    const blocks = frameFiles(format, partition, ofFormat, host);
    // With a limit, the first file may be all that is needed.
    const join = decoder.joinable && partition.length > 1 && scan.limit === undefined;
    for await (const source of join ? joinSmallBlocks(blocks) : blocks) {
      const damaged = source.block.damage !== undefined;
      yield* decodeBlock(source, damaged ? damageDecoder(source, scan, ofFormat.columns, host) : decoder);
    }
  } finally {
    decoder.close?.();
  }
}

async function* frameFiles(
  format: FileFormat,
  partition: FilePartition,
  scan: FormatScan,
  host: Host,
): AsyncGenerator<SourcedBlock> {
  const { options } = scan;
  const isStray = strayEntries(format, options);
  for (const { file, split, threads } of partition) {
    const inputOptions = { compression: options.compression, threads, isText: !format.binary, isStray };
    for await (const input of openInputs(file, split, host, inputOptions)) {
      const own = inputFor(format, input);
      for await (const block of format.frame?.(own, scan, host) ?? lineBlocks(own, options, host))
        yield { block, files: [input.file], split, directories: file.directories };
    }
  }
}
