import { HeadraceError, valueConverter } from "@headrace/core";
import { canonicalKey, keysNamed, LABELLED_KEYS } from "./cef/dictionary.js";
import { Finding } from "./constants.js";
import { KEY_TYPES, type KeyType } from "./dialect.js";
import { bareText, Filler } from "./fill.js";
import { valueFilling } from "./fillings.js";
import type { LogBlock } from "./framing.js";
import { Kernel } from "./kernel.js";
import type { Settings } from "./options.js";
import { Slots } from "./slots.js";
import { TimeParser } from "./time/parser.js";

const MAX_COLUMNS = 20_000;
/** Free text such as `id=a1 b2=c3` can make keys without end, which must not fail a scan for them. */
const MAX_LATE_COLUMNS = 1000;
const FIRST_RECORDS = 100;

const toBoolean = valueConverter("boolean", () => 0);

/** A key or label that had values in the sample. */
export interface Sighting {
  readonly slot: number;
  /** The key, or the label as it was written. */
  readonly text: string;
  /** The same with its escapes decoded. */
  readonly name: string;
  readonly isLabel: boolean;
  converted: number;
  failed: number;
  /** The first value that did not convert. */
  failure?: { readonly file: string; readonly text: string };
}

/** Runs the kernel over records, giving a slot to each new key and label that it meets. */
export class Sample {
  readonly slots: Slots;
  readonly times: TimeParser;
  readonly pivotKeys = new Set<string>();
  readonly #settings: Settings;
  readonly #kernel: Kernel;
  readonly #filler: Filler;
  readonly #names = new Map<number, Sighting>();
  /** In order of first appearance. */
  readonly #seen = new Set<Sighting>();
  /** Those of the sample proper, once it is full. Later values do not change their types. */
  #settled: ReadonlySet<Sighting> | undefined;
  #maxNames = Infinity;
  readonly #spellings = new Set<string>();
  readonly #marks = new Map<Sighting, number>();

  constructor(settings: Settings) {
    this.#settings = settings;
    this.slots = new Slots(settings.dialect);
    this.times = new TimeParser(settings);
    this.#kernel = new Kernel(settings);
    this.#filler = new Filler(this.#kernel, this.times, settings);
    const labels = settings.pivotFields ? LABELLED_KEYS.map((key) => `${key}Label`) : [];
    for (const key of [...settings.dialect.lineKeys.keys(), ...labels]) this.#addKey(key);
    this.#kernel.configure(this.slots);
  }

  get zones(): [string, number][] {
    return [...this.#kernel.zones];
  }

  get sightings(): Sighting[] {
    return [...this.#seen];
  }

  /** Takes up to `limit` events, and returns how many that was. Lines that have no marker do not count. */
  add(block: LogBlock, file: string, limit: number): number {
    if (this.#seen.size === 0) {
      // Every value under a new key or zone takes the slow way, so the usual ones are learned from a few records.
      if (this.#add(block, file, Math.min(limit, FIRST_RECORDS)) === 0) return 0;
      for (const sighting of this.#seen) sighting.converted = sighting.failed = 0;
    }
    return this.#add(block, file, limit);
  }

  /** Takes the keys and labels that the sample lacked. Returns whether there is room for more. */
  addLateKeys(block: LogBlock, file: string): boolean {
    if (!this.#settled) this.#maxNames = Math.min(this.#names.size + MAX_LATE_COLUMNS, MAX_COLUMNS - 1);
    this.#settled ??= new Set(this.#seen);
    this.#add(block, file, Infinity);
    return !this.#isFull();
  }

  /** The dictionary's type, unless a label stood for keys of different types. */
  typeOf(sighting: Sighting): KeyType {
    if (!sighting.isLabel) return this.#settings.dialect.keyType(sighting.text);
    return KEY_TYPES.find((_, index) => this.#marks.get(sighting) === 1 << index) ?? "string";
  }

  close(): void {
    this.times.onFixedZone = undefined;
    this.#kernel.close();
  }

  #add(block: LogBlock, file: string, limit: number): number {
    // New keys bring new labels to light, so a block may take a few passes. Nearly all take one.
    for (;;) {
      const counts = this.sightings.map((sighting) => ({ sighting, ...sighting }));
      let events = 0;
      let complete = true;
      for (const batches = this.#kernel.tokenize(block, true, limit); !batches.next().done;) {
        complete = !this.#learnNames(file) && complete;
        if (complete) this.#tally(block, file);
        events += this.#kernel.wasm.markedCount.value;
      }
      if (complete) return events;
      for (const { sighting, converted, failed } of counts) Object.assign(sighting, { converted, failed });
      this.#kernel.configure(this.slots);
    }
  }

  #learnNames(file: string): boolean {
    const kernel = this.#kernel;
    let learned = false;
    kernel.forEachFinding((kind, _, address) => {
      if ((kind !== Finding.UnknownKey && kind !== Finding.UnknownLabel) || this.#isFull()) return;
      const text = kernel.keyAt(address);
      learned = true;
      if (kind === Finding.UnknownKey) this.#addKey(text);
      else if (!this.slots.labels.has(text))
        this.#name(this.slots.assign([], [text]), text, kernel.value(kernel.cellAt(address)), true);
      if (this.#names.size > MAX_COLUMNS) {
        const message = `there are more than ${MAX_COLUMNS} different keys. Give a schema of those you want, with rescuedDataColumn for the rest.`;
        throw new HeadraceError("LIMIT_EXCEEDED", message, { place: { file } });
      }
    });
    return learned;
  }

  #isFull(): boolean {
    return this.#names.size >= this.#maxNames;
  }

  #addKey(spelling: string): void {
    if (this.#spellings.has(spelling)) return;
    this.#spellings.add(spelling);
    const key = canonicalKey(spelling, this.#settings);
    this.#name(this.slots.assign([...keysNamed(key, this.#settings), spelling]), key, key, false);
    const labelled = key.replace(/(?<=.)Label$/, "");
    if (!this.#settings.pivotFields || labelled === key || this.pivotKeys.has(labelled)) return;
    this.pivotKeys.add(labelled);
    this.#addKey(labelled);
    this.slots.pivot(labelled);
  }

  #name(slot: number, text: string, name: string, isLabel: boolean): void {
    if (!this.#names.has(slot)) this.#names.set(slot, { slot, text, name, isLabel, converted: 0, failed: 0 });
  }

  #tally(block: LogBlock, file: string): void {
    const { wasm } = this.#kernel;
    const present = [...this.#names.values()].filter(
      (sighting) => !this.#settled?.has(sighting) && wasm.slotCellCount(sighting.slot) > 0,
    );
    const firstCell = ({ slot }: Sighting): number => this.#kernel.cells(slot, 1)[0].start;
    const fresh = present.filter((sighting) => !this.#seen.has(sighting));
    for (const sighting of fresh.sort((a, b) => firstCell(a) - firstCell(b))) this.#seen.add(sighting);

    this.#filler.startBatch(block.modified);
    for (const sighting of present) {
      if (sighting.isLabel) this.#marks.set(sighting, (this.#marks.get(sighting) ?? 0) | wasm.slotMarks(sighting.slot));
      const type = this.typeOf(sighting);
      if (type === "boolean") this.#tallyBooleans(sighting);
      else if (type !== "string") this.#tallyValues(sighting, type, file);
    }
  }

  #tallyValues(sighting: Sighting, type: KeyType, file: string): void {
    const keys = sighting.isLabel ? [] : [sighting.text];
    const { validCount, failures } = this.#filler.fill(valueFilling(sighting.slot, type, keys, this.#settings));
    sighting.converted += validCount;
    sighting.failed += failures.length;
    if (failures.length > 0) sighting.failure ??= { file, text: this.#kernel.text(failures[0]) };
  }

  #tallyBooleans(sighting: Sighting): void {
    for (const cell of this.#kernel.cells(sighting.slot)) {
      const written = this.#kernel.text(cell).trim();
      const text = this.#settings.stripQuotes ? bareText(written) : written;
      if (text === "" || written === this.#settings.nullValue) continue;
      if (toBoolean(text) === undefined) sighting.failed++;
      else sighting.converted++;
    }
  }
}
