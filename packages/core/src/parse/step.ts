import type { Batch } from "../columns/batch.js";
import { columnAt } from "../columns/project.js";
import { maxUncutRows } from "../columns/size.js";
import { inPieces } from "../columns/take.js";
import { openDecoder } from "../file-source/decoder.js";
import { malformedError, malformedRecords, reportMalformed } from "../file-source/modes.js";
import { formatScan, type FileState, type RecordScan } from "../file-source/state.js";
import type { Parse } from "../plan/plan.js";
import type { DataSourceProvider, Host } from "../plugin/contracts.js";
import { giveWay } from "../support/async.js";
import { explained, throwIfCancelled } from "../support/errors.js";
import { Alignment } from "./align.js";
import { cellReader, type CellReader } from "./cells.js";
import { CellDecoder, type Decoded } from "./decode.js";
import { requireRecordFormat } from "./format.js";
import { CellPlaces } from "./places.js";

/** Column, cells, records, columns. */
export async function* parseBatches(
  batches: AsyncIterable<Batch>,
  step: Parse,
  provider: DataSourceProvider,
  host: Host,
): AsyncGenerator<Batch> {
  const format = requireRecordFormat(provider);
  const scan = scanOf(step);
  const places = new CellPlaces(step, format.binary ?? false, host);
  const located = (error: unknown): Error =>
    places.locate(explained(error, "PLUGIN_FAILED", `the format "${format.name}" failed`));
  const decoder = await openDecoder(format, scan, places.host).catch((error) => Promise.reject(located(error)));
  const cellDecoder = new CellDecoder(format, decoder, scan, step.origin, places);
  const maxRows = maxUncutRows(formatScan(scan).columns);
  let readCells: CellReader | undefined;

  async function* parseBatch(batch: Batch): AsyncGenerator<Batch> {
    places.batch = batch;
    try {
      const column = columnAt(batch, step.path);
      readCells ??= await cellReader(column.type, format, scan.state.options, step.origin, places.host);
      yield* withParsed(batch, cellDecoder.decode(readCells(column)), step, places.host);
    } catch (error) {
      throw located(error);
    }
  }

  try {
    for await (const batch of batches) for (const piece of inPieces(batch, maxRows)) yield* parseBatch(piece);
  } finally {
    decoder.close?.();
  }
}

/** The wanted columns, by the names that the format has for them. */
function scanOf({ state, added, renamed }: Parse): RecordScan {
  const originals = new Map(renamed.map(({ name, original }) => [name, original]));
  const fields = added.fields.map((field) => ({ ...field, name: originals.get(field.name) ?? field.name }));
  return { state: state as FileState, columns: { fields } };
}

/** Adds the decoded columns to a batch, as the mode says. In `failfast`, the rows before the error come first. */
async function* withParsed(
  input: Batch,
  parts: AsyncIterable<Decoded>,
  step: Parse,
  host: Host,
): AsyncGenerator<Batch> {
  const alignment = new Alignment(input, step.added);
  for await (const part of parts) {
    const { batch, source, notes, first } = part;
    const rowOf = (record: number): number => source.block.offsetOf(record);
    const isSkipped = (record: number): boolean => notes.skipped.has(record) && !notes.causes.has(record);
    alignment.add(batch, (index) => (isSkipped(first + index) ? undefined : rowOf(first + index)));

    const malformed = malformedRecords(part, batch.numRows);
    if (step.onMalformed === "fail" && malformed.length > 0) {
      yield* alignment.flush(rowOf(malformed[0]));
      throw malformedError(part, malformed[0]);
    }
    reportMalformed(malformed, part, step.state as FileState, host);
    if (step.onMalformed === "drop") for (const record of malformed) alignment.drop(rowOf(record));

    if (!alignment.isFull || batch.numRows === 0) continue;
    yield* alignment.flush(rowOf(first + batch.numRows - 1) + 1);
    await giveWay();
    throwIfCancelled(host.signal);
  }
  yield* alignment.flush(input.numRows);
}
