import { keyType, KEY_TYPES } from "./dictionary.js";
import type { SlotMap } from "./kernel.js";
import type { Settings } from "./options.js";
import { FixedSlot, IGNORED, Treat } from "./wasm.js";

/** Hands out slots to keys and labels. */
export class Slots implements SlotMap {
  count: number = FixedSlot.count;
  readonly keys = new Map<string, number>([["dtz", FixedSlot.deviceZone]]);
  readonly labels = new Map<string, number>();
  readonly pivots: { values: number; labels: number; mark: number }[] = [];
  readonly #claimed = new Set<number>();

  /** One slot for all these names. A name that has a slot keeps it. */
  assign(keys: readonly string[], labels: readonly string[] = []): number {
    const slot =
      keys.map((key) => this.keys.get(key)).find((found) => found !== undefined && found !== IGNORED) ?? this.count++;
    for (const key of keys) if ((this.keys.get(key) ?? IGNORED) === IGNORED) this.keys.set(key, slot);
    for (const label of labels) if (!this.labels.has(label)) this.labels.set(label, slot);
    return slot;
  }

  /** As `assign`, for a column. The kernel has room to fill each slot once, so a second claim gets an empty one. */
  claim(keys: readonly string[], labels: readonly string[]): number {
    const assigned = this.assign(keys, labels);
    const slot = this.#claimed.has(assigned) ? this.count++ : assigned;
    this.#claimed.add(slot);
    return slot;
  }

  ignore(keys: readonly string[]): void {
    for (const key of keys) if (!this.keys.has(key)) this.keys.set(key, IGNORED);
  }

  /** Pivots a key with its label. The pivot's mark is a bit that stands for the key's type. */
  pivot(key: string): void {
    const values = this.assign([key]);
    if (this.pivots.some((pivot) => pivot.values === values)) return;
    this.pivots.push({ values, labels: this.assign([`${key}Label`]), mark: 1 << KEY_TYPES.indexOf(keyType(key)) });
  }
}

/** The `Treat` flags for a column of extension values. Those that will be converted are always trimmed. */
export function valueTreatment({ trim, defensiveMode, stripQuotes, unescape }: Settings, converted: boolean): number {
  return (
    Treat.nullText |
    (trim || converted ? Treat.trim : 0) |
    (defensiveMode || converted ? Treat.emptyIsNull : 0) |
    (stripQuotes ? Treat.stripQuotes : 0) |
    (unescape ? Treat.valueEscapes : 0)
  );
}

/** Decodes a value's escapes, as the kernel does for those that go into columns. */
export function unescapeValue(text: string): string {
  return text.replace(/\\([\\=|nr])/g, (_, char: string) => (char === "n" ? "\n" : char === "r" ? "\r" : char));
}
