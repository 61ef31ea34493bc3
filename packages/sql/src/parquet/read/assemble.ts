import { isAscii, isUtf8 } from "node:buffer";
import { columnFromValues, isValid, nullColumns, storedReader, type Column } from "@headrace/core/plugin";
import { valuesClass } from "@headrace/core/kernel";
import { Conversion } from "./constants.js";
import { damaged } from "./errors.js";
import type { ReadKernel } from "./kernel.js";
import type { LeafReader } from "./leaf-reader.js";
import { firstLeaf, typeOf, type Leaf, type List, type Node } from "./nodes.js";

const OFFSET_BYTES = 4;
const ALIGNMENT = 8;

/** Makes the columns of one batch from the rows that each leaf has picked. */
export class Assembler {
  /** How many times lost their nanoseconds. */
  rounded = 0;
  /** The one that is being read, for messages. */
  reader: LeafReader | undefined;
  readonly #kernel: ReadKernel;
  readonly #readers: ReadonlyMap<Leaf, LeafReader>;
  readonly #nulls = nullColumns();
  /** One buffer for nearly all the batch, which is quicker to get, and to move to another thread, than many. */
  readonly #buffer: Uint8Array;
  #used = 0;

  constructor(kernel: ReadKernel, readers: ReadonlyMap<Leaf, LeafReader>, expectedBytes: number) {
    this.#kernel = kernel;
    this.#readers = readers;
    this.#buffer = new Uint8Array(Buffer.allocUnsafeSlow(expectedBytes).buffer);
  }

  /** The column of a node, which the nodes above it have given `length` slots. */
  column(node: Node, length: number): Column {
    const { wasm } = this.#kernel;
    const reader = (this.reader = this.#readers.get(firstLeaf(node))!);
    const nullCount = wasm.markValid(reader.address, node.depth, node.slotLevel, node.validLevel);
    if (wasm.markedSlots() !== length) throw damaged("the fields of a list's elements differ in their number");
    if (nullCount === length || (node.kind === "leaf" && node.isUntyped)) return this.#nulls(typeOf(node), length);
    const validity = nullCount > 0 ? this.#copy(wasm.maskStart(), (length + 7) >> 3) : undefined;
    if (node.kind === "list") return this.#list(node, reader, length, validity);
    if (node.kind === "struct")
      return { length, validity, children: node.members.map((member) => this.column(member.node, length)) };
    const column = isText(node) ? this.#strings(reader, length, validity) : this.#fixed(reader, length, validity);
    return node.toText ? asText(node, column) : column;
  }

  #list(
    { depth, slotLevel, validLevel, element }: List,
    { address }: LeafReader,
    length: number,
    validity?: Uint8Array,
  ): Column {
    const elementCount = this.#kernel.wasm.writeListOffsets(address, depth, slotLevel, validLevel + 1);
    return { length, validity, offsets: this.#offsets(length), children: [this.column(element, elementCount)] };
  }

  #strings({ address, leaf, picked }: LeafReader, length: number, validity?: Uint8Array): Column {
    const { wasm } = this.#kernel;
    wasm.writeStrings(address, picked.textBytes);
    const offsets = this.#offsets(length);
    const values = this.#copy(wasm.outputStart(), picked.textBytes);
    if (leaf.decoded === "string" && !areUtf8(values, offsets)) throw damaged("a string is not valid UTF8");
    return { length, validity, offsets, values };
  }

  #fixed({ address, leaf }: LeafReader, length: number, validity?: Uint8Array): Column {
    const { wasm } = this.#kernel;
    const width = valueBytes(leaf);
    const start = wasm.writeFixed(address, leaf.conversion, width);
    if (leaf.conversion === Conversion.Nanos) this.rounded += wasm.roundedCount();
    const { buffer, byteOffset, byteLength } = this.#copy(
      start,
      leaf.decoded === "boolean" ? (length + 7) >> 3 : length * width,
    );
    const Values = valuesClass(leaf.decoded);
    return {
      length,
      validity,
      values: new Values(buffer as ArrayBuffer, byteOffset, byteLength / Values.BYTES_PER_ELEMENT),
    };
  }

  #offsets(length: number): Int32Array {
    const { buffer, byteOffset } = this.#copy(this.#kernel.wasm.offsetsStart(), OFFSET_BYTES * (length + 1));
    return new Int32Array(buffer, byteOffset, length + 1);
  }

  #copy(address: number, length: number): Uint8Array {
    if (this.#used + length > this.#buffer.length) return this.#kernel.take(address, length);
    const copy = this.#buffer.subarray(this.#used, this.#used + length);
    copy.set(this.#kernel.bytes.subarray(address, address + length));
    this.#used += Math.ceil(length / ALIGNMENT) * ALIGNMENT;
    return copy;
  }
}

/** About what a leaf's picked rows take in a batch, with the lists above it. Nulls alone take next to nothing. */
export function pickedSize({ leaf, picked }: LeafReader): number {
  if (picked.values === 0) return 0;
  const perEntry = (isText(leaf) ? OFFSET_BYTES : valueBytes(leaf)) + leaf.validLevel / 8;
  return Math.ceil(picked.entries * perEntry) + (isText(leaf) ? picked.textBytes : 0) + 3 * ALIGNMENT;
}

function isText({ decoded }: Leaf): boolean {
  return decoded === "string" || decoded === "binary";
}

/** A decimal takes two elements of its array. */
function valueBytes({ decoded }: Leaf): number {
  return valuesClass(decoded).BYTES_PER_ELEMENT * (typeof decoded === "string" ? 1 : 2);
}

/** Each string is valid if all are together, and none starts within a character. */
function areUtf8(bytes: Uint8Array, offsets: Int32Array): boolean {
  if (isAscii(bytes)) return true;
  for (let row = 0; offsets[row] < bytes.length; row++) if ((bytes[offsets[row]] & 0xc0) === 0x80) return false;
  return isUtf8(bytes);
}

function asText({ decoded, path, toText }: Leaf, column: Column): Column {
  const read = storedReader(decoded, column);
  const texts = Array.from({ length: column.length }, (_, row) => (isValid(column, row) ? toText!(read(row)) : null));
  return columnFromValues(path, "string", texts);
}
