import type { Batch } from "../columns/batch.js";
import { nullColumns } from "../columns/nulls.js";
import { project } from "../columns/project.js";
import { firstRows } from "../columns/take.js";
import { addColumns } from "../file-source/add-columns.js";
import { DecoderFailure } from "../file-source/decode-records.js";
import { decodingError } from "../file-source/decoder.js";
import type { BlockDecoder, FileFormat, FormatScan, RecordNotes } from "../file-source/format.js";
import { BlockNotes, type Provenance } from "../file-source/notes.js";
import { formatScan, type RecordScan } from "../file-source/state.js";
import { recordBytes, type RecordBlock } from "../files/blocks.js";
import { repairUtf8 } from "../files/repair.js";
import { keepOnThread } from "../threads/transfer.js";
import type { Cell } from "./cells.js";
import { frameCell, SEVERAL_RECORDS } from "./frame-cell.js";
import { CellGroup, cellBlock } from "./pack.js";
import type { CellPlaces } from "./places.js";

const LF = 0x0a;
const CR = 0x0d;

/** The wanted columns for some cells, a row for each. The source's offsets are the cells' rows. */
export interface Decoded extends Provenance {
  readonly batch: Batch;
}

/** Runs a format's decoder over cells, and sees to it that each gives exactly one row. */
export class CellDecoder {
  readonly #format: FileFormat;
  readonly #decoder: BlockDecoder;
  readonly #scan: RecordScan;
  readonly #ofFormat: FormatScan;
  readonly #origin: string;
  readonly #places: CellPlaces;
  readonly #framesEachCell: boolean;
  /**
   * A decoder of lines may find them itself, and would make two rows of a cell that has two. So such cells are decoded
   * alone, until one has shown that the decoder goes by a block's bounds.
   */
  #mayCutLines: boolean;

  constructor(format: FileFormat, decoder: BlockDecoder, scan: RecordScan, origin: string, places: CellPlaces) {
    this.#format = format;
    this.#decoder = decoder;
    this.#scan = scan;
    this.#ofFormat = formatScan(scan);
    this.#origin = origin;
    this.#places = places;
    // A custom decoder relies on a binary format's framing to keep damaged bytes from it.
    const reliesOnFraming = scan.state.decoder !== undefined && format.binary === true;
    this.#framesEachCell = format.frame !== undefined && (!decoder.joinable || reliesOnFraming);
    this.#mayCutLines = !format.binary;
  }

  async *decode(cells: Iterable<Cell>): AsyncGenerator<Decoded> {
    const group = new CellGroup();
    for (const cell of cells) {
      const isAlone = cell.fault === undefined && (this.#framesEachCell || (this.#mayCutLines && hasLines(cell.bytes)));
      if (group.last && (isAlone || group.isFull || group.last.fault !== cell.fault)) yield* this.#decode(group.take());
      if (isAlone) yield* this.#decode([cell], true);
      else group.add(cell);
    }
    if (group.last) yield* this.#decode(group.take());
  }

  /** The cells all have the same fault, or none. */
  async *#decode(cells: readonly Cell[], isAlone = false): AsyncGenerator<Decoded> {
    const { host } = this.#places;
    const { state, columns } = this.#scan;
    const [{ fault }] = cells;
    const block = this.#format.binary ? cellBlock(cells) : await repairUtf8(cellBlock(cells), this.#origin, host);
    const source = { block, files: [this.#origin], directories: [], isColumn: true };
    const notes = new BlockNotes(source, host, state.layout.rescued !== undefined);
    let first = 0;
    // A column may be a slice of the block, which its later batches and records still need.
    keepOnThread(block.bytes);
    try {
      let batches: Iterable<Batch>;
      if (fault !== undefined) batches = [this.#malformed(cells.length, fault, notes)];
      else if (!isAlone) batches = this.#decoder.decode(block, notes);
      else batches = [this.#framesEachCell ? await this.#decodeFramed(block, notes) : this.#decodeLines(block, notes)];

      for (const batch of batches) {
        if (first + batch.numRows > cells.length) throw new Error("its decoder gave more rows than it had records");
        const provenance = { source, notes, first };
        yield { ...provenance, batch: project(addColumns(batch, provenance, this.#scan), columns) };
        first += batch.numRows;
      }
      if (first < cells.length) throw new Error("its decoder gave fewer rows than it had records");
    } catch (error) {
      throw decodingError(error, this.#format, state, { source, first });
    }
  }

  async #decodeFramed(cell: RecordBlock, notes: BlockNotes): Promise<Batch> {
    const places = this.#places;
    places.row = cell.offsetOf(0);
    const bytes = recordBytes(cell, 0);
    const { block, fault } = await frameCell(bytes, this.#origin, this.#format, this.#ofFormat, places.host);
    if (fault !== undefined) notes.malformed(0, fault);
    const row = block ? this.#decodeFirst(block, notes).row : this.#nulls(1);
    places.row = undefined;
    return row;
  }

  #decodeLines(cell: RecordBlock, notes: BlockNotes): Batch {
    const { row, count } = this.#decodeFirst(cell, notes);
    if (count === 1) this.#mayCutLines = false;
    // That explains whatever else was wrong with the first line.
    else if (count > 1) notes.causes.set(0, SEVERAL_RECORDS);
    return row;
  }

  /** The row of a block's first record, and how many rows the block gave. */
  #decodeFirst(block: RecordBlock, notes: BlockNotes): { readonly row: Batch; readonly count: number } {
    let row: Batch | undefined;
    let count = 0;
    try {
      for (const batch of this.#decoder.decode(block, ofFirstRecord(notes))) {
        if (batch.numRows > 0) row ??= firstRows(batch, 1);
        count += batch.numRows;
      }
    } catch (error) {
      // Whichever of its records failed, there is one cell.
      throw error instanceof DecoderFailure ? new DecoderFailure(0, error.cause) : error;
    }
    return { row: row ?? this.#nulls(1), count };
  }

  #malformed(count: number, fault: string, notes: RecordNotes): Batch {
    for (let record = 0; record < count; record++) notes.malformed(record, fault);
    return this.#nulls(count);
  }

  #nulls(numRows: number): Batch {
    const schema = this.#ofFormat.columns;
    const nulls = nullColumns();
    return { schema, numRows, columns: schema.fields.map(({ type }) => nulls(type, numRows)) };
  }
}

/** Whether there is text on both sides of a line break. */
function hasLines(bytes: Buffer): boolean {
  if (!bytes.includes(LF) && !bytes.includes(CR)) return false;
  const lines = bytes.toString("latin1").split(/[\r\n]/);
  return lines.filter((line) => /[^ \t]/.test(line)).length > 1;
}

function ofFirstRecord(notes: BlockNotes): RecordNotes {
  return {
    malformed: (record, cause, exception) => record === 0 && notes.malformed(record, cause, exception),
    skip: (record) => record === 0 && notes.skip(record),
    lost: (record, kind, describe) => record === 0 && notes.lost(record, kind, describe),
    doubt: (record, kind, describe, count) => record === 0 && notes.doubt(record, kind, describe, count),
    originOf: () => notes.originOf(0),
  };
}
