import { HeadraceError, type Column } from "@headrace/core";
import { NAMED_NUMBERS, Problem } from "../constants.js";
import type { NamedNumbers } from "../model.js";
import { kernels } from "./wasm.js";

const SLAB_BYTES = 256 << 10;

const PROBLEM_NAMES = {
  [Problem.Unknown]: "unknown",
  [Problem.Duplicate]: "duplicate",
  [Problem.WrongType]: "wrongType",
  [Problem.Missing]: "missing",
  [Problem.Broken]: "broken",
} as const;

export interface KernelProblem {
  readonly kind: (typeof PROBLEM_NAMES)[Problem];
  readonly nodeId: number;
  readonly record: number;
  /** Within the bytes that were decoded. */
  readonly start: number;
  readonly end: number;
}

/** The kernel's ways to make a column. The items of an ENUMERATED stand for filling in their names. */
export type Fill =
  | "validity"
  | "list"
  | "bytes"
  | "int"
  | "long"
  | "boolean"
  | "null"
  | "tbcd"
  | "bcd"
  | "address"
  | "ipv4"
  | "timeStamp"
  | NamedNumbers;

/** One instance of the kernel. Several programs may live in it, and take turns. */
export class Kernel {
  readonly #instance = kernels.create();
  readonly wasm = this.#instance.wasm;
  readonly #names = new Map<NamedNumbers, readonly [number, number]>();
  #input = 0;
  #inputCapacity = 0;
  #slab = new Uint8Array(0);
  #slabUsed = 0;

  /** Copies bytes into the kernel for good, and returns where they are. */
  keep(bytes: Uint8Array): number {
    const start = this.wasm.reserve(bytes.length);
    this.#instance.put(start, bytes);
    return start;
  }

  /** Decodes records, whose `bounds` lie in order within `bytes`, into the buffers of a program's nodes. */
  decode(root: number, bytes: Uint8Array, bounds: Int32Array): KernelProblem[] {
    if (bounds.length === 0) return [];
    const [first, last] = [bounds[0], bounds.at(-1)!];
    const size = bounds.byteLength + last - first;
    return this.#withinLimit(() => {
      if (size > this.#inputCapacity) this.#input = this.wasm.reserve((this.#inputCapacity = size + (size >> 1)));
      const input = this.#input + bounds.byteLength - first;
      this.#instance.put(this.#input, bounds);
      this.#instance.put(input + first, bytes.subarray(first, last));
      this.wasm.decodeRecords(root, input, this.#input, bounds.length / 2);
      return Array.from({ length: this.wasm.problemCount.value }, (_, index) => this.#problemAt(index, input));
    });
  }

  /** Makes a column of a node's cells. Undefined if the fill met a value that it does not handle. */
  fill(node: number, fill: Fill, length: number, unsigned = false): Column | undefined {
    if (!this.#withinLimit(() => this.#run(node, fill, length, unsigned))) return undefined;
    const at = this.wasm.column.value >> 2;
    const { words, constants: layout } = this.#instance;
    const start = words[at + layout.COLUMN_VALIDITY];
    const values = words[at + layout.COLUMN_VALUES];
    const data = words[at + layout.COLUMN_DATA];
    const end = words[at + layout.COLUMN_END];
    const base = this.#copyOut(start, end) - start;
    const { buffer } = this.#slab;
    const bits = (from: number): Uint8Array => new Uint8Array(buffer, base + from, (length + 7) >> 3);
    const validity = bits(start);
    if (fill === "validity") return { length, validity };
    if (fill === "int") return { length, validity, values: new Int32Array(buffer, base + values, length) };
    if (fill === "long" || fill === "timeStamp")
      return { length, validity, values: new BigInt64Array(buffer, base + values, length) };
    if (fill === "boolean" || fill === "null") return { length, validity, values: bits(values) };
    return {
      length,
      validity,
      offsets: new Int32Array(buffer, base + values, length + 1),
      values: fill === "list" ? undefined : new Uint8Array(buffer, base + data, end - data),
    };
  }

  /** Columns made after this share no memory with those before, which may have moved to another thread. */
  startBatch(): void {
    this.#slabUsed = this.#slab.length;
  }

  #problemAt(index: number, input: number): KernelProblem {
    const { words, constants: layout } = this.#instance;
    const at = (this.wasm.problems.value >> 2) + index * layout.PROBLEM_WORDS;
    return {
      kind: PROBLEM_NAMES[words[at + layout.PROBLEM_KIND] as Problem],
      nodeId: words[at + layout.PROBLEM_NODE_ID],
      record: words[at + layout.PROBLEM_RECORD],
      start: words[at + layout.PROBLEM_START] - input,
      end: words[at + layout.PROBLEM_END] - input,
    };
  }

  #run(node: number, fill: Fill, rows: number, unsigned: boolean): boolean {
    const { wasm } = this;
    switch (fill) {
      case "validity":
        return wasm.fillValidity(node, rows);
      case "list":
        return wasm.fillLists(node, rows);
      case "bytes":
        return wasm.fillBytes(node, rows);
      case "int":
        return wasm.fillInts(node, rows, unsigned);
      case "long":
        return wasm.fillLongs(node, rows, unsigned);
      case "boolean":
      case "null":
        return wasm.fillBooleans(node, rows, fill === "boolean" ? 1 : 0);
      case "tbcd":
      case "bcd":
      case "address":
        return wasm.fillDigits(node, rows, fill === "address" ? 1 : 0, fill !== "bcd");
      case "ipv4":
        return wasm.fillIpv4(node, rows);
      case "timeStamp":
        return wasm.fillTimeStamps(node, rows);
      default:
        return wasm.fillNames(node, rows, ...this.#namesOf(fill));
    }
  }

  /** The address of an ENUMERATED's table of names, and the length of the longest. */
  #namesOf(items: NamedNumbers): readonly [number, number] {
    if (!this.#names.has(items)) {
      const table = new Int32Array(2 * NAMED_NUMBERS);
      for (const [name, value] of items.filter(([, number]) => number >= 0 && number < NAMED_NUMBERS)) {
        const start = this.keep(Buffer.from(name));
        table.set([start, start + name.length], 2 * value);
      }
      this.#names.set(items, [
        this.keep(new Uint8Array(table.buffer)),
        items.reduce((most, [name]) => Math.max(most, name.length), 0),
      ]);
    }
    return this.#names.get(items)!;
  }

  /** Columns share slabs: each allocation, and each transfer to another thread, has a fixed cost. */
  #copyOut(start: number, end: number): number {
    if (this.#slabUsed + end - start >= this.#slab.length) {
      const size = Math.max(end - start + 8, Math.min(SLAB_BYTES, this.#inputCapacity));
      [this.#slab, this.#slabUsed] = [new Uint8Array(Buffer.allocUnsafeSlow(size).buffer as ArrayBuffer), 0];
    }
    const offset = this.#slabUsed;
    this.#slab.set(this.#instance.bytes.subarray(start, end), offset);
    this.#slabUsed += (end - start + 7) & ~7;
    return offset;
  }

  #withinLimit<T>(work: () => T): T {
    try {
      return work();
    } catch (cause) {
      if (!/unreachable/.test(String(cause))) throw cause;
      throw new HeadraceError(
        "LIMIT_EXCEEDED",
        "A batch of ASN.1 records needs more than 1 GiB as columns. Select fewer columns, or read a long list with recordPath.",
        { cause },
      );
    }
  }
}
