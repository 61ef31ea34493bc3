import type { Batch } from "../columns/batch.js";
import { batchFromRows } from "../columns/build.js";
import { filterRows } from "../columns/take.js";
import { recordBytes } from "../files/blocks.js";
import type { Host } from "../plugin/contracts.js";
import { type Schema } from "../schema/types.js";
import { HeadraceError } from "../support/errors.js";
import type { BlockDecoder } from "./format.js";
import type { Provenance } from "./notes.js";
import { placeOf, type SourcedBlock } from "./origin.js";
import type { FileScan } from "./state.js";

/** Reports malformed records and drops rows as the mode says. In `failfast`, the rows before the error come first. */
export function* applyMode(
  batch: Batch,
  { source, notes, first }: Provenance,
  { state }: FileScan,
  host: Host,
): Generator<Batch> {
  const { causes, skipped } = notes;
  if (causes.size === 0 && skipped.size === 0) return yield batch;
  const { mode = "permissive" } = state.options;
  const malformed = [...causes.keys()]
    .filter((record) => record >= first && record < first + batch.numRows)
    .sort((a, b) => a - b);
  if (mode === "failfast" && malformed.length > 0) {
    const [record] = malformed;
    yield filterRows(batch, (row) => first + row < record && !skipped.has(first + row));
    throw new HeadraceError(
      "MALFORMED_RECORD",
      `${causes.get(record)}. Set mode=permissive or mode=dropmalformed to read on.`,
      { place: placeOf(source, record) },
    );
  }
  const dropping = mode === "dropmalformed";
  const remedy = dropping
    ? "The record was dropped; mode=permissive with corruptRecordColumnName keeps it."
    : state.layout.corrupt
      ? "Its raw form is in the corrupt record column."
      : "Set corruptRecordColumnName to keep its raw form, or mode to drop or refuse it.";
  for (const record of malformed)
    host.report("malformed-record", () => ({
      ...placeOf(source, record),
      message: causes.get(record)!,
      remedy,
    }));
  yield filterRows(batch, (row) => !skipped.has(first + row) && !(dropping && causes.has(first + row)));
}

/** Stands in for a format's decoder on a damaged range. That becomes a row only where a column can keep its bytes. */
export function damageDecoder(source: SourcedBlock, { state }: FileScan, columns: Schema, host: Host): BlockDecoder {
  const { mode = "permissive" } = state.options;
  return {
    *decode(block, notes) {
      const { length } = recordBytes(block, 0);
      if (mode === "failfast" || (mode === "permissive" && state.layout.corrupt && length > 0)) {
        notes.malformed(0, block.damage!);
        return yield batchFromRows(columns, [null]);
      }
      host.report("skipped-bytes", () => ({
        ...placeOf(source, 0),
        message: length > 0 ? `${block.damage}; ${length} bytes were skipped` : block.damage!,
        remedy:
          length > 0
            ? "Set corruptRecordColumnName to keep them, or mode=failfast to refuse such files."
            : "Fetch the file again.",
      }));
    },
  };
}
