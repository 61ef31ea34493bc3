// Cloning a typed array to another thread takes over a microsecond on each side, and a wide batch has thousands.
// So a batch crosses as its few buffers, and one list of numbers that says where its arrays lie in them.
import { isArrayOf } from "../support/realm.js";
import type { Column, Values } from "./batch.js";

export interface PackedColumns {
  /** Each is the whole of its buffer. */
  readonly buffers: readonly Uint8Array[];
  readonly layout: Int32Array;
}

/** Every class of array that a column may hold. A place in this list stands for its class in a message. */
export const ARRAY_CLASSES = [
  Uint8Array,
  Int32Array,
  BigInt64Array,
  Float64Array,
  Float32Array,
  Int16Array,
  Int8Array,
  BigUint64Array,
] as const;
/** In place of a class or of a number of children. */
const ABSENT = -1;

export function packColumns(columns: readonly Column[]): PackedColumns {
  const packer = new Packer();
  packer.columns(columns);
  return {
    buffers: Array.from(packer.buffers.keys(), (buffer) => new Uint8Array(buffer)),
    layout: Int32Array.from(packer.layout),
  };
}

export function unpackColumns(packed: PackedColumns): Column[] {
  return new Unpacker(packed).columns()!;
}

class Packer {
  readonly buffers = new Map<ArrayBufferLike, number>();
  readonly layout: number[] = [];

  columns(columns: readonly Column[] | undefined): void {
    this.layout.push(columns?.length ?? ABSENT);
    for (const { length, validity, offsets, values, children } of columns ?? []) {
      this.layout.push(length);
      this.#array(validity);
      this.#array(offsets);
      this.#array(values);
      this.columns(children);
    }
  }

  #array(array: Values | undefined): void {
    if (!array) return void this.layout.push(ABSENT);
    const { buffer, byteOffset, length } = array;
    if (!this.buffers.has(buffer)) this.buffers.set(buffer, this.buffers.size);
    const kind = ARRAY_CLASSES.findIndex((candidate) => isArrayOf(candidate, array));

    this.layout.push(kind, this.buffers.get(buffer)!, byteOffset, length);
  }
}

class Unpacker {
  readonly #buffers: readonly ArrayBuffer[];
  readonly #layout: Int32Array;
  #at = 0;

  constructor({ buffers, layout }: PackedColumns) {
    this.#buffers = buffers.map(({ buffer }) => buffer as ArrayBuffer);
    this.#layout = layout;
  }

  columns(): Column[] | undefined {
    const count = this.#next();
    if (count === ABSENT) return undefined;
    const columns: Column[] = [];
    while (columns.length < count) {
      columns.push({
        length: this.#next(),
        validity: this.#array() as Uint8Array | undefined,
        offsets: this.#array() as Int32Array | undefined,
        values: this.#array(),
        children: this.columns(),
      });
    }
    return columns;
  }

  #array(): Values | undefined {
    const kind = this.#next();
    return kind === ABSENT
      ? undefined
      : new ARRAY_CLASSES[kind](this.#buffers[this.#next()], this.#next(), this.#next());
  }

  #next(): number {
    return this.#layout[this.#at++];
  }
}
