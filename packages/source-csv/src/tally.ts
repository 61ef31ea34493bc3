import type { Grid } from "./grid.js";
import type { CsvOptions } from "./options.js";
import type { TypeVote } from "./types.js";

/** Shows each column's vote those of its values that could change it. Malformed records have no say. */
export function tally(grid: Grid, votes: readonly TypeVote[], { samplingRatio }: CsvOptions): void {
  const { rows, width, wasm, tables, odd } = grid;
  const stride = Math.round(1 / Math.max(samplingRatio, 1e-6));

  function isSound(row: number): boolean {
    const fields = odd.get(row);
    return !fields || (!fields.fault && fields.values.length === width);
  }

  function nextUnsettled({ settled }: TypeVote, cells: number, row: number): number {
    if (typeof settled === "number") return wasm.skipValues(cells, row, stride, settled);
    if (settled) return wasm.skipNumbers(cells, row, stride, settled.least, settled.most, settled.longest);
    while (row < rows && tables.startOf(cells, row) === 0) row += stride;
    return row;
  }

  votes.forEach((vote, position) => {
    const cells = wasm.cellsOf(position);
    for (let row = 0; row < rows && !vote.decided; row += stride) {
      row = nextUnsettled(vote, cells, row);
      if (row < rows && isSound(row)) vote.add(tables.textOf(cells, row)!);
    }
  });
}
