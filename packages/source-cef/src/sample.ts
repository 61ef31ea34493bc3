import { HeadraceError, type RecordBlock } from "@headrace/core";
import { foldKey, KEY_TYPES, keyType, LABELLED_KEYS, type KeyType } from "./dictionary.js";
import { Filler } from "./fill.js";
import { Kernel } from "./kernel.js";
import type { Settings } from "./options.js";
import { Slots, valueTreatment } from "./slots.js";
import { StrayKind } from "./wasm.js";

const MAX_COLUMNS = 20_000;
const FIRST_RECORDS = 100;

/** A key or label that had values in the sample. */
export interface Sighting {
  readonly slot: number;
  /** The key, or the label as it was written. */
  readonly text: string;
  readonly isLabel: boolean;
  converted: number;
  failed: number;
}

/** Runs the kernel over records, giving a slot to each new key and label that it meets. */
export class Sample {
  readonly slots = new Slots();
  readonly pivotKeys = new Set<string>();
  readonly #settings: Settings;
  readonly #kernel: Kernel;
  readonly #filler: Filler;
  readonly #names = new Map<number, Sighting>();
  /** In order of first appearance. */
  readonly #seen = new Set<Sighting>();
  readonly #spellings = new Set<string>();
  readonly #marks = new Map<Sighting, number>();

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#kernel = new Kernel(settings);
    this.#filler = new Filler(this.#kernel, settings);
    for (const key of ["dtz", ...(settings.pivotFields ? LABELLED_KEYS.map((key) => `${key}Label`) : [])])
      this.#addKey(key);
    this.#kernel.configure(this.slots);
  }

  get zones(): [string, number][] {
    return [...this.#kernel.zones];
  }

  get sightings(): Sighting[] {
    return [...this.#seen];
  }

  /** Takes up to `limit` records, and returns how many that was. */
  add(block: RecordBlock, file: string, limit: number): number {
    if (this.#seen.size === 0) {
      // Every value under a new key or zone takes the slow way, so the usual ones are learned from a few records.
      this.#add(block, file, Math.min(limit, FIRST_RECORDS));
      for (const sighting of this.#seen) sighting.converted = sighting.failed = 0;
    }
    return this.#add(block, file, limit);
  }

  #add(block: RecordBlock, file: string, limit: number): number {
    // New keys bring new labels to light, so a block may take a few passes. Nearly all take one.
    for (;;) {
      const counts = this.sightings.map((sighting) => ({ sighting, ...sighting }));
      let records = 0;
      let complete = true;
      for (const rows of this.#kernel.tokenize(block, true, limit)) {
        complete = !this.#learnNames(file) && complete;
        if (complete) this.#tally();
        records += rows;
      }
      if (complete) return records;
      for (const { sighting, converted, failed } of counts) Object.assign(sighting, { converted, failed });
      this.#kernel.configure(this.slots);
    }
  }

  /** The dictionary's type, unless most values did not convert or a label stood for keys of different types. */
  typeOf(sighting: Sighting): KeyType {
    return sighting.failed > sighting.converted ? "string" : this.#declaredType(sighting);
  }

  close(): void {
    this.#kernel.close();
  }

  #declaredType(sighting: Sighting): KeyType {
    if (!sighting.isLabel) return keyType(sighting.text);
    return KEY_TYPES.find((_, index) => this.#marks.get(sighting) === 1 << index) ?? "string";
  }

  #learnNames(file: string): boolean {
    let learned = false;
    this.#kernel.forEachStray((kind, _, address) => {
      if (kind !== StrayKind.unknownKey && kind !== StrayKind.unknownLabel) return;
      const text = this.#kernel.strayKey(address);
      learned = true;
      if (kind === StrayKind.unknownKey) this.#addKey(text);
      else if (!this.slots.labels.has(text)) this.#name(this.slots.assign([], [text]), text, true);
      if (this.slots.keys.size + this.slots.labels.size > MAX_COLUMNS) {
        const message = `there are more than ${MAX_COLUMNS} different keys. Give a schema of those you want, with rescuedDataColumn for the rest.`;
        throw new HeadraceError("LIMIT_EXCEEDED", message, { place: { file } });
      }
    });
    return learned;
  }

  #addKey(spelling: string): void {
    if (this.#spellings.has(spelling)) return;
    this.#spellings.add(spelling);
    const key = this.#settings.foldKeys ? foldKey(spelling) : spelling;
    this.#name(this.slots.assign([key, spelling]), key, false);
    const labelled = key.replace(/(?<=.)Label$/, "");
    if (!this.#settings.pivotFields || labelled === key || this.pivotKeys.has(labelled)) return;
    this.pivotKeys.add(labelled);
    this.#addKey(labelled);
    this.slots.pivot(labelled);
  }

  #name(slot: number, text: string, isLabel: boolean): void {
    if (!this.#names.has(slot)) this.#names.set(slot, { slot, text, isLabel, converted: 0, failed: 0 });
  }

  #tally(): void {
    const { wasm } = this.#kernel;
    const present = [...this.#names.values()].filter(({ slot }) => wasm.slotCellCount(slot) > 0);
    const firstCell = ({ slot }: Sighting): number => this.#kernel.cells(slot, 1)[0].start;
    for (const sighting of present
      .filter((found) => !this.#seen.has(found))
      .sort((a, b) => firstCell(a) - firstCell(b)))
      this.#seen.add(sighting);
    for (const sighting of present) {
      if (sighting.isLabel) this.#marks.set(sighting, (this.#marks.get(sighting) ?? 0) | wasm.slotMarks(sighting.slot));
      const type = this.#declaredType(sighting);
      if (type === "string") continue;
      const { validCount, failures } = this.#filler.fill({
        slot: sighting.slot,
        type,
        treat: valueTreatment(this.#settings, true),
      });
      sighting.converted += validCount;
      sighting.failed += failures.length;
    }
  }
}
