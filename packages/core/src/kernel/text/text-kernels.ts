// The host's side of kernel/text, which turns columns into lines of text.
import type { Batch, Column } from "../../columns/batch.js";
import { jsonReader } from "../../columns/text.js";
import { isDecimal, type DataType, type Schema } from "../../schema/types.js";
import { asBuffer } from "../../support/bytes.js";
import { KernelPool, type Global, type Kernel, type KernelExports } from "../pool.js";
import { layOut, type Layout, type Template } from "./layout.js";
import { Pieces } from "./pieces.js";
import { rowTooLarge, slices, type Slice, type Span } from "./slices.js";

/** What every kernel that writes text exports. */
export interface TextExports extends KernelExports {
  readonly output: Global;
  readonly outputLength: Global;
  createNodes(count: number, templateBytes: number): number;
  defineNode(id: number, kind: number, scale: number, firstChild: number, childCount: number): void;
  defineTemplate(id: number, start: number, end: number): void;
  defineMember(id: number, lead: number, nullStart: number, nullEnd: number): void;
  bindNode(id: number, hasValidity: boolean, validity: number, offsets: number, values: number): void;
  allocate(length: number): number;
  reserve(at: number, length: number): number;
  writeRows(row: number, end: number): number;
}

type TextOfRow = (row: number) => string;

/** How a format writes the rows of one schema. */
export interface TextFormat<Exports extends TextExports> {
  readonly row: Template;
  /** Tells the kernel the options. It runs before any row is written, and whenever the kernel's memory was reset. */
  configure(kernel: Kernel<Exports>): void;
  /** Whether the kernel should leave every value of a column to `cellText`. */
  isCustom?(type: DataType): boolean;
  /** The text of a cell that the kernel declines. By default it is JSON, as it is for the values within a cell. */
  cellText?(index: number, column: Column): TextOfRow;
  /** The text of a whole row that the kernel declines. */
  rowText?: TextOfRow;
}

/** The instances of a kernel that is built on kernel/text. */
export class TextKernels<Exports extends TextExports> {
  readonly #pool: KernelPool<Exports>;
  /** For the batch that is being written. */
  #writeInHost: ((id: number, row: number, at: number) => number) | undefined;

  constructor(readModule: () => Uint8Array) {
    this.#pool = new KernelPool(readModule, {
      nodes: { writeInHost: (id: number, row: number, at: number) => this.#writeInHost!(id, row, at) },
      output: { refuseRow },
    });
  }

  /**
   * Returns a function that gives the bytes of a batch. It holds a kernel only while it runs.
   * @example
   * const encode = kernels.encoder(schema, { row: jsonTemplate(schema), configure: () => undefined });
   */
  encoder(schema: Schema, format: TextFormat<Exports>): (batch: Batch) => Uint8Array {
    const layout = layOut(schema, format.row, format.isCustom);
    return (batch) => {
      const kernel = this.#pool.acquire();
      const pieces = new Pieces(batch.numRows);
      try {
        for (const slice of slices(layout, batch)) {
          load(kernel, layout, slice);
          format.configure(kernel);
          this.#writeInHost ??= hostWriter(kernel, layout, slice, format);
          writeRows(kernel, slice[0].start, slice[0].end, pieces);
        }
        return pieces.bytes;
      } finally {
        this.#writeInHost = undefined;
        this.#pool.release(kernel);
      }
    };
  }
}

function refuseRow(): never {
  throw rowTooLarge();
}

function load(kernel: Kernel<TextExports>, { nodes, templates }: Layout, slice: Slice): void {
  const { wasm } = kernel;
  kernel.put(wasm.createNodes(nodes.length, templates.length), templates);
  nodes.forEach(({ type, kind, member, template, firstChild, childCount }, id) => {
    const { validity, offsets, values } = slice[id];
    wasm.defineNode(id, kind, isDecimal(type) ? type.scale : 0, firstChild, childCount);
    if (template) wasm.defineTemplate(id, template.start, template.end);
    if (member) wasm.defineMember(id, member.lead, member.nullStart, member.nullEnd);
    wasm.bindNode(
      id,
      validity !== undefined,
      copyIn(kernel, validity),
      copyIn(kernel, offsets),
      copyIn(kernel, values),
    );
  });
}

/** Returns where the whole buffer would start, so that the kernel finds rows by their numbers in the batch. */
function copyIn(kernel: Kernel<TextExports>, span: Span | undefined): number {
  if (!span) return 0;
  const { buffer, start, end } = span;
  const address = kernel.wasm.allocate(end - start) >>> 0;
  if (end > start) kernel.bytes.set(new Uint8Array(buffer.buffer, buffer.byteOffset + start, end - start), address);
  return address - start;
}

function writeRows(kernel: Kernel<TextExports>, start: number, end: number, pieces: Pieces): void {
  const { wasm } = kernel;
  for (let row = start; row < end;) {
    row = wasm.writeRows(row, end);
    const output = wasm.output.value >>> 0;
    pieces.add(kernel.bytes.subarray(output, output + wasm.outputLength.value), row);
  }
}

/** Any slice will do for the whole batch, since rows keep their numbers. */
function hostWriter<Exports extends TextExports>(
  kernel: Kernel<Exports>,
  { nodes }: Layout,
  slice: Slice,
  format: TextFormat<Exports>,
): (id: number, row: number, at: number) => number {
  const readers = new Map([[0, format.rowText]]);
  let memory = asBuffer(kernel.bytes);

  function createReader(id: number): TextOfRow {
    const isCell = id <= nodes[0].childCount;
    const { column } = slice[id];
    return isCell && format.cellText ? format.cellText(id - 1, column) : jsonReader(nodes[id].type, column);
  }

  return (id, row, at) => {
    if (!readers.has(id)) readers.set(id, createReader(id));
    const text = readers.get(id)!(row);
    const length = Buffer.byteLength(text);
    const start = kernel.wasm.reserve(at, length) >>> 0;
    if (memory.length === 0) memory = asBuffer(kernel.bytes);
    return start + memory.write(text, start, length);
  };
}
