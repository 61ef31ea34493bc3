import {
  columnFromValues,
  isValid,
  noteMisfits,
  noteRounded,
  quoted,
  storedReader,
  zoneOption,
  type Batch,
  type BlockDecoder,
  type Column,
  type Field,
  type FormatScan,
  type RecordNotes,
  type Schema,
} from "@headrace/core/plugin";
import type { LogState } from "./columns.js";
import { bareText, columnOf, Filler, type Filled, type Output } from "./fill.js";
import type { Filling } from "./fillings.js";
import { BatchNotes, noteFindings, unknownKey } from "./findings.js";
import type { LogBlock } from "./framing.js";
import { Kernel } from "./kernel.js";
import type { Settings } from "./options.js";
import { planOutputs, type Outputs, type Wanted } from "./outputs.js";
import { syslogPart } from "./syslog/parts.js";
import { fillStructuredData } from "./syslog/structured.js";
import { describeGuess, timeRemedy } from "./time/advice.js";
import { TimeParser } from "./time/parser.js";
import type { Wording } from "./wrappers.js";

export function createDecoder(scan: FormatScan<unknown, LogState>, settings: Settings): BlockDecoder {
  return new LogDecoder(scan, { ...settings, isColumn: scan.state.isColumn });
}

function isSound({ failures, rounded, doubtful, guessCount }: Filled): boolean {
  return failures.length + rounded.length + doubtful.length + guessCount === 0;
}

/** Turns blocks of CEF, LEEF or syslog records into batches of the wanted columns. */
class LogDecoder implements BlockDecoder {
  readonly joinable: boolean;
  readonly #settings: Settings;
  readonly #isStrict: boolean;
  readonly #outputs: Outputs;
  readonly #schema: Schema;
  readonly #kernel: Kernel;
  readonly #filler: Filler;

  constructor(scan: FormatScan<unknown, LogState>, settings: Settings) {
    // A joined block would not say which file each record is from.
    this.joinable = settings.nearestTo !== "file";
    this.#settings = settings;
    this.#isStrict = scan.state.isStrict ?? false;
    this.#outputs = planOutputs(scan, settings);
    this.#schema = { fields: this.#outputs.wanted.map(({ field }) => field) };

    const times = new TimeParser(settings);
    this.#kernel = new Kernel(settings);
    this.#filler = new Filler(this.#kernel, times, settings, this.#outputs.clocks);
    this.#kernel.configure(this.#outputs.slots);
    for (const [zone, offset] of scan.state.zones) this.#kernel.defineZone(zone, offset);
  }

  *decode(block: LogBlock, recordNotes: RecordNotes): Generator<Batch> {
    const { columnless, needsPairs, needsPrefixes } = this.#outputs;
    const kernel = this.#kernel;
    let first = 0;
    for (const numRows of kernel.tokenize(block, needsPairs)) {
      const notes = new BatchNotes(recordNotes, first, this.#isStrict);
      noteFindings(kernel, this.#settings, notes, first === 0 ? block : undefined);
      for (const [key, slot] of columnless) {
        for (const cell of kernel.cells(slot))
          notes.lost(cell.row, "unknown-field", () => unknownKey(key, kernel, cell));
      }
      if (needsPrefixes) kernel.scanPrefixes();
      this.#filler.startBatch(block.modified);
      yield { schema: this.#schema, numRows, columns: this.#columns(numRows, notes) };
      first += numRows;
    }
  }

  close(): void {
    this.#kernel.close();
  }

  #columns(numRows: number, notes: BatchNotes): Column[] {
    const { wanted } = this.#outputs;
    const makers = wanted.map((column) => this.#fill(column, numRows, notes));
    const output = this.#filler.takeOutput();
    const columns = makers.map((make) => make?.(output));
    // Converting the others may add to the causes, so their column comes last.
    const causeOf = (row: number): unknown => notes.causes.get(row);
    return columns.map((column, index) => column ?? this.#convert(wanted[index].field, causeOf, numRows, notes));
  }

  /** Fills a column in the kernel. What it returns makes the column, once the output is taken. */
  #fill(wanted: Wanted, numRows: number, notes: BatchNotes): ((output: Output) => Column) | undefined {
    const { field, origin, filling } = wanted;
    if (origin.from === "exception") return undefined;
    if (!filling) return fillStructuredData(this.#kernel, this.#filler, numRows);
    const filled = this.#filler.fill(filling);
    if (!isSound(filled)) this.#noteValues(field, filling, filled, notes);

    return (output) => {
      const column = columnOf(filled, output, numRows);
      const fromPriority = origin.from === "syslog" ? syslogPart(origin.part).fromPriority : undefined;
      const numbers = column.values as Int32Array;
      if (fromPriority) for (let row = 0; row < numRows; row++) numbers[row] = fromPriority(numbers[row]);
      if (filling.type === field.type) return column;
      const read = storedReader(filling.type, column);
      return this.#convert(field, (row) => (isValid(column, row) ? read(row) : null), numRows, notes);
    };
  }

  /** For a type that the kernel did not fill. */
  #convert({ name, type }: Field, cell: (row: number) => unknown, numRows: number, notes: BatchNotes): Column {
    const values = Array.from({ length: numRows }, (_, row) => cell(row));
    const zone = zoneOption(this.#settings.timeZone);
    return columnFromValues(name, type, values, {
      zone,
      onMisfit: noteMisfits(notes, 0),
      onRounded: noteRounded(notes, 0),
    });
  }

  #noteValues(field: Field, filling: Filling, filled: Filled, notes: BatchNotes): void {
    const kernel = this.#kernel;
    const { name, type } = field;
    for (const cell of filled.failures) {
      notes.lost(cell.row, "bad-value", () => {
        const value = kernel.value(cell);
        const remedy = (): string => `The cell is null. ${timeRemedy(value, this.#filler.times)}`;
        // Finding the remedy for a time is slow, and most losses are only counted or rescued.
        return filling.type === "timestamp"
          ? {
              name,
              type,
              value,
              get remedy() {
                return remedy();
              },
            }
          : { name, type, value };
      });
    }
    for (const cell of filled.rounded)
      notes.lost(cell.row, "changed-value", () => ({ name, type, value: kernel.value(cell) }));
    for (const cell of filled.doubtful) {
      notes.doubt(cell.row, "ambiguous-escape", () => ({
        message: `the backslashes in ${quoted(kernel.text(cell))} of ${quoted(name)} were read as escapes, but may be text`,
        remedy: "If the sender does not escape its values, set unescape=false.",
      }));
    }
    if (filled.guessCount === 0) return;
    const row = filled.firstGuess;
    const describe = (): Wording => {
      const text = bareText(kernel.text(kernel.cellInRow(filling.slot, row)!));
      return describeGuess(name, text, this.#filler.readTime(filling, text, row)!, this.#settings);
    };
    notes.doubt(row, "guessed-time", describe, filled.guessCount);
  }
}
