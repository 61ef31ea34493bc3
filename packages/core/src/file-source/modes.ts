import type { Batch } from "../columns/batch.js";
import { batchFromRows } from "../columns/build.js";
import { filterRows } from "../columns/take.js";
import { recordBytes } from "../files/blocks.js";
import type { Host } from "../plugin/contracts.js";
import { debugDetails } from "../plugin/report.js";
import { type Schema } from "../schema/types.js";
import { HeadraceError } from "../support/errors.js";
import type { BlockDecoder } from "./format.js";
import type { Provenance } from "./notes.js";
import { placeOf, type SourcedBlock } from "./origin.js";
import type { FileScan, FileState } from "./state.js";

/** Reports malformed records and drops rows as the mode says. In `failfast`, the rows before the error come first. */
export function* applyMode(batch: Batch, provenance: Provenance, { state }: FileScan, host: Host): Generator<Batch> {
  const { notes, first } = provenance;
  const { causes, skipped } = notes;
  if (causes.size === 0 && skipped.size === 0) return yield batch;
  const { mode } = state.options;
  const malformed = malformedRecords(provenance, batch.numRows);
  if (mode === "failfast" && malformed.length > 0) {
    const [record] = malformed;
    yield filterRows(batch, (row) => first + row < record && !skipped.has(first + row));
    throw malformedError(provenance, record);
  }
  reportMalformed(malformed, provenance, state, host);
  const dropping = mode === "dropmalformed";
  yield filterRows(batch, (row) => !skipped.has(first + row) && !(dropping && causes.has(first + row)));
}

/** The malformed records behind a batch of this many rows, in order. */
export function malformedRecords({ notes, first }: Provenance, numRows: number): number[] {
  return [...notes.causes.keys()].filter((record) => record >= first && record < first + numRows).sort((a, b) => a - b);
}

/** What `failfast` stops with. */
export function malformedError({ source, notes }: Provenance, record: number): HeadraceError {
  return new HeadraceError(
    "MALFORMED_RECORD",
    `${notes.causes.get(record)}. Set mode=permissive or mode=dropmalformed to read on.`,
    { cause: notes.exceptions.get(record), place: placeOf(source, record) },
  );
}

export function reportMalformed(
  records: readonly number[],
  { source, notes }: Provenance,
  { options, layout }: FileState,
  host: Host,
): void {
  const remedy =
    options.mode === "dropmalformed"
      ? "The record was dropped; mode=permissive with corruptRecordColumnName keeps it."
      : layout.corrupt
        ? "Its raw form is in the corrupt record column."
        : "Set corruptRecordColumnName to keep its raw form, or mode to drop or refuse it.";
  for (const record of records)
    host.report("malformed-record", () => ({
      ...placeOf(source, record),
      message: notes.causes.get(record)!,
      remedy,
      ...debugDetails(notes.exceptions.get(record)),
    }));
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
