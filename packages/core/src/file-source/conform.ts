import type { Batch } from "../columns/batch.js";
import { columnFromValues } from "../columns/build.js";
import { nullColumns } from "../columns/nulls.js";
import { project } from "../columns/project.js";
import { valueReader } from "../columns/read.js";
import { findField } from "../schema/paths.js";
import type { Schema } from "../schema/types.js";
import { noteMisfits } from "./decode-records.js";
import type { RecordNotes } from "./format.js";

/** For formats that carry their own types: gives a batch the wanted columns, converted where they must be. */
export function conformBatch(batch: Batch, wanted: Schema, notes: RecordNotes): Batch {
  const { numRows } = batch;
  const nulls = nullColumns();
  const columns = wanted.fields.map((field) => {
    const actual = findField(batch.schema, field.name);
    if (!actual || numRows === 0) return nulls(field.type, numRows);
    try {
      return project(batch, { fields: [{ ...field, name: actual.name }] }).columns[0];
    } catch {
      const read = valueReader(actual.type, batch.columns[batch.schema.fields.indexOf(actual)]);
      const values = Array.from({ length: numRows }, (_, row) => read(row));
      return columnFromValues(field.name, field.type, values, { onMisfit: noteMisfits(notes, 0) });
    }
  });
  return { schema: wanted, numRows, columns };
}
