import type { Batch } from "../../columns/batch.js";
import { concatBatches } from "../../columns/concat.js";
import { bytesOf } from "../../columns/size.js";
import { takeRows } from "../../columns/take.js";
import { free, own } from "../../threads/free.js";
import type { Destination } from "./router.js";

/** A destination with this many rows gains little by waiting for more. */
const ENOUGH_ROWS = 2048;
/** What a row's number takes in its list. */
const ROW_BYTES = 8;

/**
 * Rows that wait for more of their destination. They stay in whole batches, since a batch of a few rows takes far more
 * memory and time than its data.
 */
export class HeldRows {
  bytes = 0;
  #batches: Batch[] = [];
  #rowCount = 0;
  /** Rows are numbered through all the batches. */
  #rows = new Map<Destination, number[]>();

  has(destination: Destination): boolean {
    return this.#rows.has(destination);
  }

  add(batch: Batch, routed: ReadonlyMap<Destination, readonly number[]>): void {
    for (const [destination, rows] of routed) {
      const held = this.#rows.get(destination) ?? [];
      for (const row of rows) held.push(this.#rowCount + row);
      this.#rows.set(destination, held);
    }
    this.#batches.push(batch);
    this.#rowCount += batch.numRows;
    this.bytes += bytesOf(batch.columns) + ROW_BYTES * batch.numRows;
  }

  all(): Destination[] {
    return [...this.#rows.keys()];
  }

  /** The destinations that have enough rows, and as many of the next fullest as make up half of all the rows. */
  fullest(): Destination[] {
    const chosen: Destination[] = [];
    let left = this.#rowCount;
    for (const [destination, { length }] of [...this.#rows].sort(([, a], [, b]) => b.length - a.length)) {
      if (length < ENOUGH_ROWS && left <= this.#rowCount / 2) break;
      chosen.push(destination);
      left -= length;
    }
    return chosen;
  }

  /** Yields the rows of these destinations, in this order, and keeps the rest. */
  *release(destinations: readonly Destination[]): Generator<[Destination, Batch]> {
    if (this.#batches.length === 0) return;
    const whole = this.#takeAll();
    const rows = this.#rows;
    this.#rows = new Map();
    for (const destination of destinations) {
      const wanted = rows.get(destination);
      rows.delete(destination);
      if (wanted) yield [destination, own(takeRows(whole, Int32Array.from(wanted)))];
    }
    if (rows.size > 0) this.#keep(whole, rows);
    free(whole.columns);
  }

  #takeAll(): Batch {
    const batches = this.#batches.splice(0);
    this.#rowCount = this.bytes = 0;
    if (batches.length === 1) return batches[0];
    const whole = own(concatBatches(batches[0].schema, batches));
    free(batches.map(({ columns }) => columns));
    return whole;
  }

  #keep(whole: Batch, rows: ReadonlyMap<Destination, readonly number[]>): void {
    let next = 0;
    const renumbered = new Map([...rows].map(([destination, old]) => [destination, old.map(() => next++)]));
    this.add(own(takeRows(whole, Int32Array.from([...rows.values()].flat()))), renumbered);
  }
}
