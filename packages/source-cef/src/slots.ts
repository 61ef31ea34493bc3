import { FixedSlot, IGNORED } from "./constants.js";
import { KEY_TYPES, type Dialect } from "./dialect.js";
import type { SlotMap } from "./kernel.js";

/** Hands out slots to keys and labels. */
export class Slots implements SlotMap {
  count: number = FixedSlot.Count;
  readonly keys: Map<string, number>;
  readonly labels = new Map<string, number>();
  readonly pivots: { values: number; labels: number; mark: number }[] = [];
  readonly #dialect: Dialect;
  readonly #claimed = new Set<number>();

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
    this.keys = new Map(dialect.lineKeys);
  }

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
    this.pivots.push({
      values,
      labels: this.assign([`${key}Label`]),
      mark: 1 << KEY_TYPES.indexOf(this.#dialect.keyType(key)),
    });
  }
}
