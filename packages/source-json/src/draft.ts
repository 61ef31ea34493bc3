// Has the kernel make the rows of usual records.
import { isArray, isStruct, nullColumns, recordCount } from "@headrace/core";
import type { Column, FormatScan, RecordBlock } from "@headrace/core";
import { cellsPerRow, CellTables, MAX_CELLS, type CellTable } from "@headrace/core/kernel";
import type { Draft } from "@headrace/core/plugin";
import { quietConverters } from "./quiet.js";
import type { JsonState } from "./infer.js";
import type { JsonKernel } from "./kernel.js";
import type { JsonOptions } from "./options.js";
import { parseToken, type Json } from "./parse.js";
import type { ColumnPath } from "./paths.js";

const [QUOTE] = Buffer.from('"');
/** With a greater share of odd records, joining two kinds of row costs more than the kernel's rows save. */
const MOST_ODD = 0.25;

/** Returns a function that drafts one batch, from a block's record `first`. */
export function drafter(
  kernel: JsonKernel,
  wanted: readonly ColumnPath[],
  scan: FormatScan<JsonOptions, JsonState>,
): (block: RecordBlock, first: number) => Draft {
  const { wasm } = kernel;
  const { timeZone } = scan.options;
  const tables = new CellTables(kernel);
  const converterFor = quietConverters(scan.state.isSampled, timeZone);
  const names = new Set(scan.columns.fields.map(({ name }) => name));
  const schema = { fields: scan.schema.fields.filter(({ name }) => names.has(name)) };
  const rowCells = cellsPerRow(schema);

  /** Adds the tables of the paths that have values, each before those of its children. */
  function listTables(paths: readonly ColumnPath[], found: CellTable[]): CellTable[] {
    for (const { type, path, children } of paths) {
      const cells = wasm.cellsOf(path);
      if (cells === 0) continue;
      found.push({ type, cells, length: wasm.lengthOf(path) });
      listTables(children, found);
    }
    return found;
  }

  function valueOf(cells: number, row: number): Json {
    const text = tables.textOf(cells, row)!;
    return kernel.bytes[tables.startOf(cells, row) - 1] === QUOTE ? text : parseToken(text);
  }

  /** A value that needs a note adds its row to `odd`. */
  function buildColumns(odd: Set<number>): Column[] {
    const filled = tables.fill(listTables(wanted, []), timeZone);
    const nulls = nullColumns();
    let nextFilled = 0;

    function build({ type, path, children }: ColumnPath): Column {
      const cells = wasm.cellsOf(path);
      if (cells === 0) return nulls(type, wasm.lengthOf(path));
      const column = filled[nextFilled++]((row) => {
        const stored = converterFor(type)(valueOf(cells, row));
        if (stored === undefined) odd.add(wasm.rowAt(tables.startOf(cells, row)));
        return stored;
      });
      return isStruct(type) || isArray(type) ? { ...column, children: children.map(build) } : column;
    }
    return wanted.map(build);
  }

  return (block, first) => {
    const offered = Math.min(recordCount(block) - first, Math.ceil(MAX_CELLS / rowCells));
    tables.putRecords(block.bytes, block.bounds(), first, offered);
    const count = wasm.scanBatch(offered, rowCells, MAX_CELLS);
    const allOdd = { first, count };
    if (wasm.oddCount() > MOST_ODD * count || !wasm.placeCells()) return allOdd;
    const odd = new Set(kernel.words.subarray(wasm.oddRows() >> 2, (wasm.oddRows() >> 2) + wasm.oddCount()));
    const columns = buildColumns(odd);
    if (odd.size > MOST_ODD * count) return allOdd;
    return { first, count, batch: { schema, numRows: count, columns }, odd: [...odd].sort((a, b) => a - b) };
  };
}
