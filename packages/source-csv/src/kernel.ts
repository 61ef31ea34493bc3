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

/** Lends `use` a kernel that knows the dialect. */
export function withKernel<T>(dialect: Dialect, options: CsvOptions, use: (kernel: CsvKernel) => T): T {
  const kernel = pool.acquire();
  const setMark = (mark: Mark, text = ""): void => {
    const bytes = Buffer.from(text);
    kernel.put(kernel.wasm.reserveMark(mark, bytes.length), bytes);
  };
  try {
    setMark(Mark.Separator, dialect.sep);
    setMark(Mark.Quote, dialect.quote);
    setMark(Mark.Escape, dialect.escape);
    setMark(Mark.LineEnd, dialect.lineSep?.replace(/^[\r\n]+$/, ""));
    setMark(Mark.Comment, options.comment);
    setMark(Mark.Null, options.nullValue);
    return use(kernel);
  } finally {
    pool.release(kernel);
  }
}
