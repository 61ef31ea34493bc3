import type { Batch } from "../columns/batch.js";
import { batchFromRows, isRecord } from "../columns/build.js";
import { schemaOfRows } from "../columns/infer.js";
import { takeRange } from "../columns/take.js";
import type { Source } from "../plan/plan.js";
import { toSchema, type SchemaLike } from "../schema/ddl.js";
import { HeadraceError } from "../support/errors.js";
import { localSource } from "./local-source.js";

const BATCH_ROWS = 8192;

/** A source of rows that the program already holds. They are copied at once, so later changes to them do not show. */
export function memorySource(rows: readonly unknown[], given: SchemaLike | undefined): Source {
  if (!Array.isArray(rows) || !rows.every((row) => Array.isArray(row) || isRecord(row))) {
    throw new HeadraceError("INVALID_ARGUMENT", "createDataFrame takes an array of rows, each an object or an array.");
  }
  const schema = given === undefined ? schemaOfRows(rows) : toSchema(given);
  const whole = batchFromRows(schema, rows);
  return {
    ...localSource("memory", { schema }, () => copiesOf(whole)),
    description: `${rows.length} rows in memory`,
    livePlugins: ["the rows"],
  };
}

function* copiesOf(whole: Batch): Generator<Batch> {
  for (let first = 0; first < whole.numRows; first += BATCH_ROWS)
    yield takeRange(whole, first, Math.min(whole.numRows, first + BATCH_ROWS));
}
