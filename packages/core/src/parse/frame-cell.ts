import type { FileFormat, FormatScan } from "../file-source/format.js";
import { recordCount, type RecordBlock } from "../files/blocks.js";
import { HEAD_BYTES, type FileInput } from "../files/input.js";
import type { Host } from "../plugin/contracts.js";
import { withReport } from "../plugin/host.js";
import { asGenerator } from "../support/async.js";
import { HeadraceError } from "../support/errors.js";
import { withoutPlace } from "./places.js";

export const SEVERAL_RECORDS = "the cell holds several records";

/** What a format's framing finds in one cell. */
export interface FramedCell {
  /** The first block that has records, if any has. */
  readonly block?: RecordBlock;
  /** Why the cell is more, or other, than one record. */
  readonly fault?: string;
}

/** Frames a cell as a file of its own, for a decoder that needs what its format's `frame` puts on a block. */
export async function frameCell(
  bytes: Uint8Array,
  origin: string,
  format: FileFormat,
  scan: FormatScan,
  host: Host,
): Promise<FramedCell> {
  let block: RecordBlock | undefined;
  let fault: string | undefined;
  // What costs a file some of its bytes makes a cell malformed.
  const watching = withReport(host, (kind, describe, count) => {
    if (kind === "skipped-bytes") fault ??= "the cell has bytes that belong to no record";
    else host.report(kind, describe, count);
  });
  try {
    for await (const found of format.frame!(inputOf(bytes, origin), scan, watching)) {
      if (found.damage !== undefined) fault ??= found.damage;
      else if (recordCount(found) > 0) {
        if (block || recordCount(found) > 1) fault ??= SEVERAL_RECORDS;
        // A framing may use a block's memory again for the next.
        block ??= format.borrowsBytes ? { ...found, bytes: Buffer.from(found.bytes) } : found;
      }
    }
  } catch (error) {
    if (!(error instanceof HeadraceError) || error.code !== "CORRUPT_FILE") throw error;
    fault ??= withoutPlace(error).replace(/\.$/, "");
  }
  return { block, fault };
}

function inputOf(bytes: Uint8Array, file: string): FileInput {
  return {
    file,
    size: bytes.length,
    start: 0,
    end: Infinity,
    head: async () => bytes.subarray(0, HEAD_BYTES),
    read: (from = 0) => asGenerator([bytes.subarray(from)]),
  };
}
