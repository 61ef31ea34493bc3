import { batchBlock, HeadraceError, maxBatchRows, quoted } from "@headrace/core/plugin";
import type { Batch, FileInput, Host, RecordBlock } from "@headrace/core/plugin";
import { BatchReader } from "./batches.js";
import { placed } from "./errors.js";
import { fetchGroups } from "./fetch.js";
import { MAX_PRECISION } from "./leaf-types.js";
import { firstLeaf, leavesOf, wantedMembers, type Member, type Node, type Struct } from "./nodes.js";
import type { RowGroup } from "./row-group.js";
import type { Demand } from "./skipping.js";
import { openSource, type Source } from "./source.js";
import { readShare } from "./splits.js";

export async function* parquetBlocks(input: FileInput, demand: Demand, host: Host): AsyncGenerator<RecordBlock> {
  const source = await openSource(input);
  try {
    for await (const batch of readBatches(input, source, demand, host)) yield batchBlock(batch);
  } catch (error) {
    throw placed(error, { file: input.file });
  } finally {
    await source.close?.();
  }
}

async function* readBatches(input: FileInput, source: Source, demand: Demand, host: Host): AsyncGenerator<Batch> {
  const { root, rowGroups } = await readShare(input, source, demand);
  const names = new Set(demand.columns.fields.map(({ name }) => name.toLowerCase()));
  const columns = root.members.filter(({ name }) => names.has(name.toLowerCase()));
  for (const column of columns) checkColumn(column, input, host);
  if (!rowGroups) {
    const { batchesByDuckDb } = await import("../rare/duckdb.js");
    return yield* batchesByDuckDb(
      input,
      source,
      columns.map(({ name }) => name),
      host,
    );
  }
  if (columns.length === 0) return yield* countRows(root, rowGroups);
  const wanted: Struct = { ...root, members: wantedMembers(root, demand.columns) };
  const reader = new BatchReader(wanted, input.file, host);
  for await (const group of fetchGroups(source, rowGroups, leavesOf(wanted))) yield* reader.read(group);
}

/** Rows without columns need no page. */
function* countRows(root: Struct, rowGroups: Iterable<RowGroup>): Generator<Batch> {
  const maxRows = maxBatchRows(0);
  for (const group of rowGroups) {
    group.checkRowCount(firstLeaf(root));
    for (let left = group.rowCount; left > 0; left -= maxRows)
      yield { schema: { fields: [] }, numRows: Math.min(left, maxRows), columns: [] };
  }
}

/** Refuses decimals that are too long, and reports changed names, once for a file. */
function checkColumn(column: Member, { file, start }: FileInput, host: Host): void {
  if (leavesOf(column.node).some(({ isTooLong }) => isTooLong)) {
    const message = `${quoted(column.name)} has a decimal of over ${MAX_PRECISION} digits, which is not supported. Leave that column out.`;
    throw new HeadraceError("CORRUPT_FILE", message, { place: { file } });
  }
  if (start > 0 || !isOrHoldsRenamed(column)) return;
  host.report("renamed-column", () => ({
    file,
    message: `${quoted(column.name)} is or holds a field whose name differs from another only in case, and so got a suffix`,
    remedy: "The later of the two gets it, so load files that differ in their order by themselves.",
  }));
}

function isOrHoldsRenamed({ isRenamed, node }: Member): boolean {
  return isRenamed || holdsRenamed(node);
}

function holdsRenamed(node: Node): boolean {
  if (node.kind === "leaf") return false;
  return node.kind === "list" ? holdsRenamed(node.element) : node.members.some(isOrHoldsRenamed);
}
