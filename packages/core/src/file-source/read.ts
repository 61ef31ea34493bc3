import type { Batch } from "../columns/batch.js";
import { recordPlace, type RecordBlock } from "../files/blocks.js";
import { openInputs } from "../files/input.js";
import { lineBlocks } from "../files/lines.js";
import type { Host } from "../plugin/contracts.js";
import { explained, HeadraceError, messageOf } from "../support/errors.js";
import { customBlockDecoder, DecoderFailure, loadDecoder } from "./custom-decoder.js";
import { addColumns, applyMode, damageDecoder } from "./finish.js";
import type { BlockDecoder, FileFormat } from "./format.js";
import { BlockNotes } from "./notes.js";
import { formatScan, type FilePartition, type FileScan, type Piece } from "./state.js";

/** Store, codec, records, columns. */
export async function* readFiles(
  format: FileFormat,
  partition: FilePartition,
  scan: FileScan,
  host: Host,
): AsyncGenerator<Batch> {
  const { options, decoder: custom, layout } = scan.state;
  const ofFormat = formatScan(scan);
  const decoder =
    custom === undefined
      ? await format.createDecoder(ofFormat, host)
      : customBlockDecoder(await loadDecoder(custom, host), ofFormat);

  function* decodeBlock(
    block: RecordBlock,
    file: string,
    { directories }: Piece["file"],
    blockDecoder: BlockDecoder,
  ): Generator<Batch> {
    const notes = new BlockNotes(block, file, host, layout.rescued !== undefined);
    let first = 0;
    try {
      for (const batch of blockDecoder.decode(block, notes)) {
        const provenance = { file, directories, block, notes, first };
        first += batch.numRows;
        yield* applyMode(addColumns(batch, provenance, scan), provenance, scan, host);
      }
    } catch (error) {
      const culprit =
        custom === undefined ? `the format "${format.name}"` : `the custom decoder ${options.customDecoder}`;
      if (!(error instanceof DecoderFailure)) throw explained(error, "PLUGIN_FAILED", `${culprit} failed`, { file });
      const { cause, record } = error;
      throw new HeadraceError("PLUGIN_FAILED", `${culprit} failed: ${messageOf(cause)}`, {
        cause,
        place: recordPlace(file, block, record),
      });
    }
  }

  try {
    for (const { file, split, threads } of partition) {
      for await (const input of openInputs(file, split, host, { compression: options.compression, threads })) {
        for await (const block of format.frame?.(input, ofFormat, host) ?? lineBlocks(input, options, host)) {
          yield* decodeBlock(
            block,
            input.file,
            file,
            block.damage === undefined ? decoder : damageDecoder(input.file, scan, ofFormat.columns, host),
          );
        }
      }
    }
  } finally {
    decoder.close?.();
  }
}
