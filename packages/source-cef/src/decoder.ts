import {
  columnFromValues,
  noteMisfits,
  noteRounded,
  valueReader,
  zoneOption,
  type Batch,
  type BlockDecoder,
  type Column,
  type Field,
  type FormatScan,
  type Loss,
  type RecordBlock,
  type RecordNotes,
  type Schema,
} from "@headrace/core";
import { HEADER_NAMES, type CefState, type Origin } from "./columns.js";
import { Filler, isKernelType, type Filled, type Filling } from "./fill.js";
import { Kernel, type Cell } from "./kernel.js";
import { settingsOf, type CefOptions, type Settings } from "./options.js";
import { Slots, unescapeValue, valueTreatment } from "./slots.js";
import { parsePrefix } from "./syslog.js";
import { FixedSlot, StrayKind, Treat } from "./wasm.js";

const UNKEYED = "_unkeyed";
const WIDEN =
  "Set maxRecords=-1 to sample every record, add the key to a schema, or set rescuedDataColumn to keep its values.";

/** A wanted column, and how the kernel fills it if it does. */
interface Output {
  readonly field: Field;
  readonly origin: Origin;
  readonly filling?: Filling;
}

/** Whether the kernel gives the column its own type. */
function isFinal({ field, filling }: Output): boolean {
  return filling?.type === field.type;
}

export function createDecoder(scan: FormatScan<CefOptions, CefState>): BlockDecoder {
  return new CefDecoder(scan);
}

/** Turns blocks of records into batches of the wanted columns. */
class CefDecoder implements BlockDecoder {
  readonly joinable = true;
  readonly #settings: Settings;
  readonly #kernel: Kernel;
  readonly #filler: Filler;
  readonly #schema: Schema;
  readonly #outputs: readonly Output[];
  /** Keys that have a slot for pivoting or for `dtz`, but no column for the values that stay in it. */
  readonly #columnless: readonly (readonly [string, number])[];

  constructor({ options, state, schema, columns }: FormatScan<CefOptions, CefState>) {
    this.#settings = settingsOf(options);
    const slots = new Slots();
    const wanted = new Set(columns.fields.map(({ name }) => name));
    const all = schema.fields.map((field, index) => ({ field, origin: state.origins[index] }));
    this.#outputs = all
      .filter(({ field }) => wanted.has(field.name))
      .map(({ field, origin }) => ({ field, origin, filling: this.#filling(field, origin, slots) }));
    this.#schema = { fields: this.#outputs.map(({ field }) => field) };

    const pairs = state.origins.filter((origin) => origin.from === "pairs");
    // Pivoting must not depend on which columns are wanted, so then every name gets a slot.
    for (const { keys, labels } of pairs) {
      if (options.pivotFields) slots.assign(keys, labels);
      else slots.ignore(keys);
    }
    for (const key of state.pivotKeys) slots.pivot(key);
    const withColumn = new Set(pairs.flatMap(({ keys }) => keys));
    this.#columnless = [...slots.keys].filter(([key]) => !withColumn.has(key));

    this.#kernel = new Kernel(this.#settings);
    this.#filler = new Filler(this.#kernel, this.#settings);
    this.#kernel.configure(slots);
    for (const [zone, offset] of state.zones) this.#kernel.defineZone(zone, offset);
  }

  *decode(block: RecordBlock, notes: RecordNotes): Generator<Batch> {
    const pairs =
      this.#outputs.some(({ origin }) => origin.from === "pairs") || this.#settings.rescuedDataColumn !== undefined;
    let first = 0;
    for (const numRows of this.#kernel.tokenize(block, pairs)) {
      const causes = this.#noteMalformed(numRows, first, notes);
      this.#noteStrays(first, notes);
      yield { schema: this.#schema, numRows, columns: this.#columns(numRows, first, notes, causes) };
      first += numRows;
    }
  }

  close(): void {
    this.#kernel.close();
  }

  /** A type that the kernel lacks is filled as text, and converted afterwards. */
  #filling({ type }: Field, origin: Origin, slots: Slots): Filling | undefined {
    const converted = type !== "string";
    const kernelType = isKernelType(type) ? type : "string";
    if (origin.from === "header") {
      return {
        slot: origin.slot,
        type: kernelType,
        treat: Treat.headerEscapes | (converted ? Treat.trim | Treat.emptyIsNull : 0),
      };
    }
    if (origin.from !== "pairs") return undefined;
    const millis = origin.keys.some((key) => this.#settings.millisKeys.includes(key));
    return {
      slot: slots.claim(origin.keys, origin.labels),
      type: kernelType,
      treat: valueTreatment(this.#settings, converted),
      millis,
    };
  }

  #columns(numRows: number, first: number, notes: RecordNotes, causes: readonly string[]): Column[] {
    const filled: Filled[] = [];
    for (const { field, filling } of this.#outputs) {
      if (!filling) continue;
      const column = this.#filler.fill(filling);
      for (const cell of column.failures)
        notes.lost(first + cell.row, "bad-value", () => ({ ...field, value: this.#value(cell) }));
      for (const cell of column.rounded)
        notes.lost(first + cell.row, "changed-value", () => ({ ...field, value: this.#value(cell) }));
      filled.push(column);
    }
    const fromKernel = this.#filler.takeColumns(filled, numRows);
    if (this.#outputs.every(isFinal)) return fromKernel;

    let prefixes: unknown[][] | undefined;
    return this.#outputs.map((output) => {
      const { field, origin, filling } = output;
      const column = filling && fromKernel.shift();
      if (isFinal(output)) return column!;

      let cell: (row: number) => unknown = (row) => causes[row];
      if (column) cell = valueReader("string", column);
      else if (origin.from === "syslog") cell = (row) => (prefixes ??= this.#prefixes())[row]?.[origin.index];
      const values = Array.from({ length: numRows }, (_, row) => cell(row));
      return columnFromValues(field.name, field.type, values, {
        zone: zoneOption(this.#settings.timeZone),
        onMisfit: noteMisfits(notes, first),
        onRounded: noteRounded(notes, first),
      });
    });
  }

  #prefixes(): unknown[][] {
    const prefixes: unknown[][] = [];
    for (const cell of this.#kernel.cells(FixedSlot.prefix))
      prefixes[cell.row] = parsePrefix(this.#kernel.text(cell), this.#filler.times);
    return prefixes;
  }

  /** Returns the causes by row. */
  #noteMalformed(numRows: number, first: number, notes: RecordNotes): string[] {
    const causes: string[] = [];
    this.#kernel.forEachShortHeader(numRows, (row, fields) => {
      if (fields < 0) return notes.skip(first + row);
      causes[row] =
        fields === 0 ? 'the line has no "CEF:0|" marker' : `the CEF header ends before ${HEADER_NAMES[fields]}`;
      notes.malformed(first + row, causes[row]);
    });
    return causes;
  }

  #noteStrays(first: number, notes: RecordNotes): void {
    const kernel = this.#kernel;
    const unknown = (name: string, cell: Cell): Loss => ({ name, value: this.#value(cell), remedy: WIDEN });
    kernel.forEachStray((kind, row, address) => {
      if (kind === StrayKind.unknownKey)
        notes.lost(first + row, "unknown-field", () => unknown(kernel.strayKey(address), kernel.cellAt(address)));
      else if (kind === StrayKind.duplicate) {
        notes.lost(first + row, "duplicate-field", () => ({
          name: kernel.strayKey(address),
          value: this.#value(kernel.cellAt(address)),
        }));
      } else if (kind === StrayKind.unkeyed) {
        const wording = {
          message: "the extension starts with text that has no key",
          remedy: `Set rescuedDataColumn to keep it, as ${UNKEYED}.`,
        };
        notes.lost(first + row, "unknown-field", () => ({
          name: UNKEYED,
          value: kernel.text(kernel.cellAt(address)).trim(),
          ...wording,
        }));
      }
    });
    for (const [key, slot] of this.#columnless) {
      for (const cell of kernel.cells(slot)) notes.lost(first + cell.row, "unknown-field", () => unknown(key, cell));
    }
  }

  #value(cell: Cell): string {
    const text = this.#kernel.text(cell);
    return this.#settings.unescape ? unescapeValue(text) : text;
  }
}
