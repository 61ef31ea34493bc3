import { batchFromRows, isRecord, type Misfit } from "../columns/build.js";
import { recordBytes, recordCount } from "../files/blocks.js";
import { fieldNames } from "../schema/types.js";
import { messageOf } from "../support/errors.js";
import { zoneOption } from "../values/zones.js";
import type { BlockDecoder, FormatScan, RecordNotes } from "./format.js";
import type { FileOptions } from "./options.js";

/** Bounds the memory of a batch whose schema is very wide. */
const MAX_CELLS = 2_000_000;

/** Values in schema order, or by name; or null to skip the record. Text is converted to the columns' types. */
export type DecodedRecord = readonly unknown[] | object | null;

/** An exception for one record, on its way to becoming an error that says where the record is. */
export class DecoderFailure extends Error {
  readonly record: number;

  constructor(record: number, cause: unknown) {
    super("The decoder failed.", { cause });
    this.record = record;
  }
}

/** How many rows a batch of this many columns should hold at most. */
export function maxBatchRows(columns: number): number {
  return Math.max(16, Math.floor(MAX_CELLS / Math.max(30, columns)));
}

/** Passes values that did not fit their columns on to the notes, for a batch that starts at the record `first`. */
export function noteMisfits(notes: RecordNotes, first: number): (misfit: Misfit) => void {
  return (misfit) => notes.lost(first + misfit.row, misfit.type ? "bad-value" : "unknown-field", () => misfit);
}

/** A decoder that calls `decode` for each record. An exception marks the record as malformed. */
export function decodeRecords(scan: FormatScan<FileOptions>, decode: (record: Buffer) => DecodedRecord): BlockDecoder {
  return decodeEach(scan, (bytes, record, notes) => {
    try {
      return decode(bytes);
    } catch (error) {
      notes.malformed(record, messageOf(error));
      return {};
    }
  });
}

export function decodeEach(
  { schema, columns, options }: FormatScan<FileOptions>,
  decode: (bytes: Buffer, record: number, notes: RecordNotes) => DecodedRecord,
): BlockDecoder {
  const zone = zoneOption(options.timeZone);
  const names = fieldNames(schema);
  const wanted = new Set(fieldNames(columns));
  const unwanted = new Set(names.filter((name) => !wanted.has(name)));
  const built = { fields: schema.fields.filter(({ name }) => wanted.has(name)) };
  const size = maxBatchRows(built.fields.length);
  return {
    joinable: true,
    *decode(block, notes) {
      for (let first = 0; first < recordCount(block); first += size) {
        const rows = Array.from({ length: Math.min(size, recordCount(block) - first) }, (_, row) => {
          const values = decode(recordBytes(block, first + row), first + row, notes);
          if (values === null) notes.skip(first + row);
          else if (Array.isArray(values) ? values.length !== names.length : !isRecord(values))
            throw new DecoderFailure(first + row, wrongShape(values, names));
          return Array.isArray(values) && unwanted.size > 0
            ? values.filter((_, index) => wanted.has(names[index]))
            : values;
        });
        const note = noteMisfits(notes, first);
        yield batchFromRows(built, rows, {
          zone,
          onMisfit: (misfit) => (misfit.type || !unwanted.has(misfit.name)) && note(misfit),
        });
      }
    },
  };
}

function wrongShape(values: unknown, names: readonly string[]): TypeError {
  const found = Array.isArray(values)
    ? `${values.length} values`
    : values instanceof Promise
      ? "a promise"
      : `a value of type ${typeof values}`;
  return new TypeError(
    `the decoder returned ${found}. It must return an array of ${names.length} values in schema order, an object by name, or null`,
  );
}
