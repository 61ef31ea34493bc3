// Hands the buffers of a batch to the kernel, a column at a time.
import { isUtf8 } from "node:buffer";
import { HeadraceError, isDecimal, quoted, type Column } from "@headrace/core/plugin";
import { Input, Kind } from "./constants.js";
import type { WritingKernel } from "./kernel.js";
import type { Layout, Leaf, Node } from "./layout.js";

/** The kernel holds a value several times over, and has 4 GiB. */
const MAX_VALUE_MIB = 256;

/** Rows of a column, from `start` up to `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export function addRows(kernel: WritingKernel, layout: Layout, columns: readonly Column[], rows: Range): void {
  kernel.wasm.startRows(rows.end - rows.start);
  layout.columns.forEach((node, index) => addColumn(kernel, node, columns[index], rows));
}

function addColumn(kernel: WritingKernel, node: Node, column: Column, rows: Range): void {
  putBits(kernel, Input.Validity, column.validity, rows);
  if (node.shape === "leaf") return addLeaf(kernel, node, column, rows);
  if (node.shape === "struct") {
    kernel.wasm.enterStruct(node.depth);
    return node.children.forEach((child, index) => addColumn(kernel, child, column.children![index], rows));
  }
  const [element] = node.children;
  const elements = putOffsets(kernel, column, rows);
  kernel.wasm.enterList(node.depth, element.repetition, elements.end - elements.start);
  addColumn(kernel, element, column.children![0], elements);
}

function addLeaf(kernel: WritingKernel, leaf: Leaf, column: Column, rows: Range): void {
  const { index, kind, depth, definition, repetition } = leaf;
  let byteCount = 0;
  if (kind === Kind.Bytes) byteCount = putBytes(kernel, leaf, column, rows);
  // A struct without fields has no values, and so is true.
  else if (kind === Kind.Boolean) putBits(kernel, Input.Values, column.values as Uint8Array | undefined, rows);
  else {
    const width = isDecimal(leaf.type) ? 2 : 1;
    put(kernel, Input.Values, column.values!.subarray(width * rows.start, width * rows.end));
  }
  kernel.wasm.addLeaf(index, kind, depth, definition, repetition, rows.end - rows.start, byteCount);
}

/** Gives the number of bytes. */
function putBytes(kernel: WritingKernel, { type, path }: Leaf, column: Column, rows: Range): number {
  const { start, end } = putOffsets(kernel, column, rows);
  const bytes = column.values!.subarray(start, end) as Uint8Array;
  if (bytes.length > MAX_VALUE_MIB * 2 ** 20) {
    const message = `Parquet is written with up to ${MAX_VALUE_MIB} MiB in a value, and ${quoted(path[0].toString())} has more. Leave it out.`;
    throw new HeadraceError("LIMIT_EXCEEDED", message);
  }
  if (type === "string" && !isUtf8(bytes)) throw new Error("A source gave a string that is not UTF-8.");
  put(kernel, Input.Values, bytes);
  return bytes.length;
}

/** Gives the bytes or elements that the rows hold. */
function putOffsets(kernel: WritingKernel, { offsets }: Column, { start, end }: Range): Range {
  put(kernel, Input.Offsets, offsets!.subarray(start, end + 1));
  return { start: offsets![start], end: offsets![end] };
}

/** An absent bitmap stands for one with every bit set. */
function putBits(kernel: WritingKernel, input: Input, bits: Uint8Array | undefined, { start, end }: Range): void {
  const first = start >> 3;
  const length = ((end + 7) >> 3) - first;
  const address = kernel.wasm.reserveInput(input, length) >>> 0;
  if (bits) kernel.put(address, bits.subarray(first, first + length));
  else kernel.bytes.fill(0xff, address, address + length);
  kernel.wasm.alignBits(input, start & 7, end - start);
}

function put(kernel: WritingKernel, input: Input, array: ArrayBufferView): void {
  kernel.put(kernel.wasm.reserveInput(input, array.byteLength), array);
}
