import { recordBytes, type RecordBlock } from "@headrace/core";
import { CellTables } from "@headrace/core/kernel";
import { fieldSplitter, type Fields } from "./fields.js";
import { withKernel, type CsvKernel } from "./kernel.js";
import type { CsvOptions, Dialect } from "./options.js";

/** Some records, cut into `width` cells each, in a kernel's memory. */
export interface Grid {
  readonly rows: number;
  readonly width: number;
  readonly wasm: CsvKernel["wasm"];
  readonly tables: CellTables;
  /** By row, the records that were not plain or had another number of fields. */
  readonly odd: ReadonlyMap<number, Fields>;
}

/** Cuts `rows` records from `first`, and lends `use` their grid. */
export type GridCutter = <T>(
  block: RecordBlock,
  first: number,
  rows: number,
  width: number,
  use: (grid: Grid) => T,
) => T;

/** The kernel cuts records in plain RFC 4180. All others go through the parser. */
export function gridCutter(dialect: Dialect, options: CsvOptions): GridCutter {
  const split = fieldSplitter(dialect, options);
  const mayBePlain = isPlain(dialect, options);

  return (block, first, rows, width, use) =>
    withKernel(dialect, options, (kernel) => {
      const { wasm } = kernel;
      const tables = new CellTables(kernel);
      wasm.reserveGrid(rows, width);
      let oddRows: number[];
      if (mayBePlain && width > 0) {
        tables.putRecords(block.bytes, block.bounds(), first, rows);
        oddRows = cutPlainRecords(kernel);
      } else {
        oddRows = Array.from({ length: rows }, (_, row) => row);
      }
      const odd = new Map(oddRows.map((row) => [row, split(recordBytes(block, first + row).toString())]));
      const grid = { rows, width, wasm, tables, odd };
      if (odd.size > 0) putOddCells(grid);
      return use(grid);
    });
}

function isPlain({ sep, quote, escape }: Dialect, options: CsvOptions): boolean {
  return (
    Buffer.byteLength(sep) === 1 &&
    escape === quote &&
    options.emptyValue === undefined &&
    !options.treatEmptyValuesAsNulls &&
    !options.ignoreLeadingWhiteSpace &&
    !options.ignoreTrailingWhiteSpace &&
    options.maxCharsPerColumn < 0
  );
}

/** Returns the other rows. */
function cutPlainRecords(kernel: CsvKernel): number[] {
  const count = kernel.wasm.cutRecords();
  const first = kernel.wasm.oddRows() >> 2;
  return Array.from(kernel.words.subarray(first, first + count));
}

function putOddCells({ width, wasm, tables, odd }: Grid): void {
  let length = 0;
  for (const { values } of odd.values()) length += Buffer.byteLength(values.join(""));
  let address = wasm.reserveOddText(length);
  const columns = Array.from({ length: width }, (_, column) => wasm.cellsOf(column));
  for (const [row, { values }] of odd) {
    for (let column = 0; column < width; column++)
      address = tables.setText(columns[column], row, values[column] ?? null, address);
  }
}
