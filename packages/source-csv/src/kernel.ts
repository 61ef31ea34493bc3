// The interface of ../kernel/read, whose functions have their own comments.
import { readFileSync } from "node:fs";
import { KernelPool, type CellExports, type Kernel } from "@headrace/core/kernel";
import { Mark, type Plain } from "./constants.js";
import type { CsvOptions, Dialect } from "./options.js";

interface Exports extends CellExports {
  reserveMark(mark: Mark, length: number): number;

  findRecords(text: number, length: number, atEnd: boolean, multiLine: boolean, trims: boolean): number;
  foundBounds(): number;
  consumedBytes(): number;

  reserveGrid(rows: number, columns: number): void;
  cutRecords(): number;
  oddRows(): number;
  reserveOddText(length: number): number;
  cellsOf(column: number): number;

  skipNumbers(cells: number, row: number, stride: number, least: bigint, most: bigint, longest: number): number;
  skipValues(cells: number, row: number, stride: number, plain: Plain): number;
}

export type CsvKernel = Kernel<Exports>;

const pool = new KernelPool<Exports>(() => readFileSync(new URL("./read.wasm", import.meta.url)));

/** By kernel, the marks that it was last given. Each small file borrows a kernel several times. */
const knownMarks = new WeakMap<CsvKernel, string[]>();

/** Lends `use` a kernel that knows the dialect. */
export function withKernel<T>(dialect: Dialect, options: CsvOptions, use: (kernel: CsvKernel) => T): T {
  const kernel = pool.acquire();
  try {
    setMark(kernel, Mark.Separator, dialect.sep);
    setMark(kernel, Mark.Quote, dialect.quote);
    setMark(kernel, Mark.Escape, dialect.escape);
    setMark(kernel, Mark.LineEnd, dialect.lineSep?.replace(/^[\r\n]+$/, ""));
    setMark(kernel, Mark.Comment, options.comment);
    setMark(kernel, Mark.Null, options.nullValue);
    return use(kernel);
  } finally {
    pool.release(kernel);
  }
}

function setMark(kernel: CsvKernel, mark: Mark, text = ""): void {
  const known = knownMarks.get(kernel) ?? knownMarks.set(kernel, []).get(kernel)!;
  if (known[mark] === text) return;
  const bytes = Buffer.from(text);
  kernel.put(kernel.wasm.reserveMark(mark, bytes.length), bytes);
  known[mark] = text;
}
