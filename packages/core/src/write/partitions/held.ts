import type { Batch } from "../../columns/batch.js";
import { bytesOf, leafCount } from "../../columns/size.js";

/** About what the objects of a column take, beside its data. */
const COLUMN_BYTES = 500;

interface Pile {
  readonly batches: Batch[];
  bytes: number;
}

/** Rows that wait in memory for more of their destination. */
export class HeldRows<Destination> {
  bytes = 0;
  readonly #piles = new Map<Destination, Pile>();

  /** The destination that has the most. */
  get fullest(): Destination {
    const [destination] = [...this.#piles].reduce((most, next) => (next[1].bytes > most[1].bytes ? next : most));
    return destination;
  }

  add(destination: Destination, batch: Batch): void {
    const pile = this.#piles.get(destination) ?? { batches: [], bytes: 0 };
    const bytes = bytesOf(batch.columns) + COLUMN_BYTES * leafCount(batch.schema);
    pile.batches.push(batch);
    pile.bytes += bytes;
    this.bytes += bytes;
    this.#piles.set(destination, pile);
  }

  take(destination: Destination): Batch[] {
    const pile = this.#piles.get(destination);
    if (!pile) return [];
    this.#piles.delete(destination);
    this.bytes -= pile.bytes;
    return pile.batches;
  }
}
