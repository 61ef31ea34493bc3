import { batchFromRows, isRecord, type Misfit } from "../columns/build.js";
import { cellCounter, MAX_CELLS, MAX_ROW_CELLS, RowTooWide } from "../columns/size.js";
import { recordBytes, recordCount, type RecordBlock } from "../files/blocks.js";
import type { RecordOrigin } from "../plugin/contracts.js";
import { fieldNames } from "../schema/types.js";
import { messageOf } from "../support/errors.js";
import { isError, isPromise } from "../support/realm.js";
import { zoneOption } from "../values/zones.js";
import type { BlockDecoder, FormatScan, RecordNotes } from "./format.js";
import type { FileOptions } from "./options.js";

/** Values in schema order, or by name; or null to skip the record. Text is converted to the columns' types. */
export type DecodedRecord = readonly unknown[] | object | null;

/** An exception for one record, on its way to becoming an error that says where the record is. */
export class DecoderFailure extends Error {
  override readonly name = "DecoderFailure";
  readonly record: number;

  constructor(record: number, cause: unknown) {
    super("The decoder failed.", { cause });
    this.record = record;
  }

  /** Matches by shape, since `df.parse` runs the decoders of plugins that have another copy of core. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return isError(value) && value.name === "DecoderFailure";
  }
}

/** Passes values that did not fit their columns on to the notes, for a batch that starts at the record `first`. */
export function noteMisfits(notes: RecordNotes, first: number): (misfit: Misfit) => void {
  return (misfit) => notes.lost(first + misfit.row, misfit.type ? "bad-value" : "unknown-field", () => misfit);
}

/** The same for values that lost digits, as `onRounded` hears of them. */
export function noteRounded(notes: RecordNotes, first: number): (misfit: Misfit) => void {
  return (misfit) => notes.lost(first + misfit.row, "changed-value", () => misfit);
}

/**
 * A decoder that calls `decode` for each record. It returns values by name or in schema order, or null to skip the
 * record. An exception marks the record as malformed.
 *
 * @example
 * createDecoder: (scan) => decodeRecords(scan, (record) => record.toString().split(" "))
 */
export function decodeRecords(scan: FormatScan<FileOptions>, decode: (record: Buffer) => DecodedRecord): BlockDecoder;
/**
 * The same, with each record's file, offset and split.
 *
 * @example
 * decodeRecords(scan, (record, { file }) => ({ file, size: record.length }), { wantsOrigin: true })
 */
export function decodeRecords(
  scan: FormatScan<FileOptions>,
  decode: (record: Buffer, origin: RecordOrigin) => DecodedRecord,
  settings: { readonly wantsOrigin: true },
): BlockDecoder;
export function decodeRecords(
  scan: FormatScan<FileOptions>,
  decode: (record: Buffer, ...origin: RecordOrigin[]) => DecodedRecord,
  { wantsOrigin = false } = {},
): BlockDecoder {
  return decodeEach(scan, (bytes, record, notes) => {
    try {
      // Only on request: a library's parser may be passed as it is, and have a second parameter of its own.
      return wantsOrigin ? decode(bytes, notes.originOf!(record)) : decode(bytes);
    } catch (error) {
      notes.malformed(record, messageOf(error), error);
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
  const cellsOf = cellCounter(built);

  function decodeOne(block: RecordBlock, record: number, notes: RecordNotes): DecodedRecord {
    const values = decode(recordBytes(block, record), record, notes);
    if (values === null) notes.skip(record);
    else if (Array.isArray(values) ? values.length !== names.length : !isRecord(values))
      throw new DecoderFailure(record, wrongShape(values, names));
    return Array.isArray(values) && unwanted.size > 0 ? values.filter((_, index) => wanted.has(names[index])) : values;
  }

  return {
    joinable: true,
    *decode(block, notes) {
      const count = recordCount(block);
      for (let first = 0; first < count;) {
        const rows: DecodedRecord[] = [];
        for (let cells = 0; cells < MAX_CELLS && first + rows.length < count;) {
          const values = decodeOne(block, first + rows.length, notes);
          const size = cellsOf(values);
          if (size > MAX_ROW_CELLS) throw new DecoderFailure(first + rows.length, new RowTooWide(size));
          rows.push(values);
          cells += size;
        }
        const note = noteMisfits(notes, first);
        yield batchFromRows(built, rows, {
          zone,
          onMisfit: (misfit) => (misfit.type || !unwanted.has(misfit.name)) && note(misfit),
          onRounded: noteRounded(notes, first),
        });
        first += rows.length;
      }
    },
  };
}

function wrongShape(values: unknown, names: readonly string[]): TypeError {
  const found = Array.isArray(values)
    ? `${values.length} values`
    : isPromise(values)
      ? "a promise"
      : `a value of type ${typeof values}`;
  return new TypeError(
    `the decoder returned ${found}. It must return an array of ${names.length} values in schema order, an object by name, or null`,
  );
}
