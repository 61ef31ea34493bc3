import type { Batch, Column } from "../columns/batch.js";
import { columnFromValues } from "../columns/build.js";
import { takeColumn } from "../columns/take.js";
import { recordBytes } from "../files/blocks.js";
import { fieldNames, type Field } from "../schema/types.js";
import { zoneOption } from "../values/zones.js";
import type { Provenance } from "./notes.js";
import type { RecordScan } from "./state.js";

/** Adds the wanted columns that no decoder makes: those of directories, raw records, rescued values and places. */
export function addColumns(
  batch: Batch,
  { source: { block, files, fileIndexes, directories }, notes, first }: Provenance,
  { state, columns: wanted }: RecordScan,
): Batch {
  const { layout, options } = state;
  const { numRows } = batch;
  const perRecord =
    (cell: (record: number) => unknown) =>
    ({ name, type }: Field) =>
      columnFromValues(
        name,
        type,
        Array.from({ length: numRows }, (_, row) => cell(first + row)),
      );
  /** Each row picks one of a few values, by default the first. */
  const picked =
    (values: readonly unknown[], picks?: readonly number[]) =>
    ({ name, type }: Field) =>
      takeColumn(
        type,
        columnFromValues(name, type, values, { zone: zoneOption(options.timeZone) }),
        picks ? Int32Array.from(picks.slice(first, first + numRows)) : new Int32Array(numRows),
      );
  const raw = (record: number): unknown =>
    layout.corrupt!.type === "binary" ? recordBytes(block, record) : recordBytes(block, record).toString();
  const makers: [Field | undefined, (field: Field) => Column][] = [
    ...layout.directories.map((field, index): [Field, (field: Field) => Column] => [
      field,
      picked([directories[index]]),
    ]),
    [layout.corrupt, perRecord((record) => (notes.causes.has(record) ? raw(record) : null))],
    [layout.rescued, perRecord((record) => notes.rescuedText(record))],
    [layout.file, picked(files, fileIndexes)],
    [layout.offset, perRecord((record) => block.offsetOf(record))],
  ];
  const added = makers.filter(([field]) => field && fieldNames(wanted).includes(field.name));
  if (added.length === 0) return batch;
  return {
    schema: { fields: [...batch.schema.fields, ...added.map(([field]) => field!)] },
    numRows,
    columns: [...batch.columns, ...added.map(([field, make]) => make(field!))],
  };
}
