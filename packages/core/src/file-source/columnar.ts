// For formats whose files hold typed columns, and no records to decode.
import type { Batch } from "../columns/batch.js";
import { conformBatch } from "../columns/conform.js";
import { maxUncutRows, rowsWithinBytes } from "../columns/size.js";
import { inPieces } from "../columns/take.js";
import type { RecordBlock } from "../files/blocks.js";
import { noteMisfits, noteRounded } from "./decode-records.js";
import type { BlockDecoder, FormatScan } from "./format.js";

export interface BatchBlock extends RecordBlock {
  readonly batch: Batch;
}

/** A batch as a block for `decodeBatches`. Its records have no bytes, and all stand at `offset`. */
export function batchBlock(batch: Batch, offset = 0): RecordBlock {
  let bounds: Int32Array | undefined;
  const block: BatchBlock = {
    batch,
    bytes: new Uint8Array(0),
    bounds: () => (bounds ??= new Int32Array(2 * batch.numRows)),
    offsetOf: () => offset,
  };
  return block;
}

/** A decoder that gives each block's batch the wanted columns: matched by name, and converted where they must be. */
export function decodeBatches(
  scan: Pick<FormatScan, "columns"> & Partial<Pick<FormatScan, "schema" | "isInferred">>,
): BlockDecoder {
  const target = { wanted: scan.columns, whole: scan.schema ?? scan.columns, isInferred: scan.isInferred ?? false };
  const maxRows = maxUncutRows(scan.columns);
  return {
    *decode({ batch }: BatchBlock, notes) {
      let first = 0;
      for (const piece of inPieces(batch, Math.min(maxRows, rowsWithinBytes(batch)))) {
        const listeners = { onMisfit: noteMisfits(notes, first), onRounded: noteRounded(notes, first) };
        first += piece.numRows;
        yield conformBatch(piece, target, listeners);
      }
    },
  };
}
