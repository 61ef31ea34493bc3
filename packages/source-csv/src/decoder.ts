import {
  maxBatchRows,
  recordBytes,
  recordCount,
  zoneOption,
  type Batch,
  type BlockDecoder,
  type FormatScan,
  type Host,
  type RecordNotes,
} from "@headrace/core";
import { cellReader } from "./cells.js";
import { buildColumns, hasPlainValues, noteStray } from "./columns.js";
import type { Fields } from "./fields.js";
import type { CsvBlock } from "./framing.js";
import { gridCutter, type GridCutter } from "./grid.js";
import { keysOf, type CsvState } from "./infer.js";
import type { CsvOptions } from "./options.js";
import type { FileLayout } from "./preamble.js";

export function createDecoder(
  { options, state, schema, columns }: FormatScan<CsvOptions, CsvState>,
  host: Host,
): BlockDecoder {
  const zone = zoneOption(options.timeZone);
  const names = new Set(columns.fields.map(({ name }) => name));
  const isInferred = state.givenNames.length === 0;
  const wanted = schema.fields.flatMap((field, index) => {
    if (!names.has(field.name)) return [];
    const habit = state.habits[index] ?? undefined;
    const read = cellReader(field.type, habit, options);
    return [{ field, index, zone, isInferred, read, isPlain: hasPlainValues(field.type, habit, options) }];
  });
  const batchSchema = { fields: wanted.map(({ field }) => field) };
  const layoutOf = (block: CsvBlock): FileLayout => state.cellLayout ?? block.layout;
  const cutters = new WeakMap<FileLayout, GridCutter>();

  function noteOddRecord(
    block: CsvBlock,
    record: number,
    { values, fault }: Fields,
    width: number,
    notes: RecordNotes,
  ): void {
    if (
      values[0] === null &&
      recordBytes(block, record).toString().replaceAll(layoutOf(block).dialect.sep, "").trim() === ""
    ) {
      if (options.skipEmptyRows) notes.skip(record);
      if (options.skipEmptyRows !== undefined) return;
      const remedy = "It is a row of nulls. Set skipEmptyRows to true or false.";
      return host.report("empty-row", () => ({
        file: block.file,
        offset: block.offsetOf(record),
        message: "a row has nothing but separators",
        remedy,
      }));
    }
    const tooLong =
      options.maxCharsPerColumn >= 0 && values.some((value) => (value?.length ?? 0) > options.maxCharsPerColumn);
    const cause =
      fault ??
      (values.length !== width
        ? `the record has ${values.length} fields, not ${width}`
        : tooLong
          ? "a value is longer than maxCharsPerColumn"
          : undefined);
    if (cause) notes.malformed(record, cause);
    for (let position = width; options.rescuedDataColumn && position < values.length; position++) {
      notes.lost(record, "unknown-field", () => ({ name: `_c${position}`, value: values[position] }));
    }
  }

  function* decode(block: CsvBlock, notes: RecordNotes): Generator<Batch> {
    const layout = layoutOf(block);
    const keys = new Map(keysOf(layout.names).map((key, position) => [key, position]));
    // Without a header, or with one that shares no name with the schema, position is all there is to go by.
    const byName = layout.hasHeader && state.sources.some((source) => keys.has(source));
    const positions = state.sources.map((source, index) => (byName ? (keys.get(source) ?? Infinity) : index));
    const width = layout.hasHeader ? layout.names.length : positions.length;
    const used = new Set(positions);
    const strays = layout.hasHeader
      ? layout.names.flatMap((name, position) => (used.has(position) ? [] : [{ name, position }]))
      : [];
    const cut = cutters.get(layout) ?? cutters.set(layout, gridCutter(layout.dialect, options)).get(layout)!;
    const size = maxBatchRows(Math.max(width, positions.length));
    const plans = wanted.map((plan) => ({ ...plan, position: positions[plan.index] }));

    for (let first = 0; first < recordCount(block); first += size) {
      const numRows = Math.min(size, recordCount(block) - first);
      const built = cut(block, first, numRows, width, (grid) => {
        for (const [row, fields] of grid.odd) noteOddRecord(block, first + row, fields, width, notes);
        for (const { name, position } of strays) noteStray(grid, position, name, { notes, first });
        return buildColumns(grid, plans, options.timeZone, { notes, first });
      });
      yield { schema: batchSchema, numRows, columns: built };
    }
  }
  return { joinable: state.cellLayout !== undefined, decode };
}
