// The planner reads a large file's footer once, and tells each task where in it to find the little that it needs.
import type { FileInput, Split } from "@headrace/core/plugin";
import { placed } from "./errors.js";
import { readRanges } from "./fetch.js";
import { readFooter, type Footer } from "./footer.js";
import { SCHEMA } from "./metadata.js";
import type { Struct } from "./nodes.js";
import { RowGroup } from "./row-group.js";
import { readSchema } from "./schema.js";
import { groupFilter, type Demand } from "./skipping.js";
import { joinPieces, openSource, type Range, type Source } from "./source.js";
import { decode } from "./thrift.js";

interface SplitContext {
  readonly schema: Range;
  readonly rowGroups: readonly Range[];
}

/** What one task reads of a file. */
export interface Share {
  readonly root: Struct;
  /** Without those that the filters rule out. Absent for a file that only DuckDB reads. */
  readonly rowGroups?: Iterable<RowGroup>;
}

/** Cuts between row groups. The splits cover the file, so that skipped groups count as progress too. */
export async function* splitByRowGroups(input: FileInput, size: number, scan: Demand): AsyncGenerator<Split> {
  try {
    const footer = await readFooter(await openSource(input));
    if (footer.isRare) return yield { start: 0 };
    const schema = footer.rangeOf(footer.schema);
    let start = 0;
    let first = 0;
    let rowGroups: Range[] = [];
    for (const group of wantedGroups(footer, scan)) {
      const position = Math.min(group.start, input.size!);
      if (rowGroups.length > 0 && position - first >= size) {
        yield { start, end: position, context: { schema, rowGroups } satisfies SplitContext };
        start = position;
        rowGroups = [];
      }
      if (rowGroups.length === 0) first = Math.max(start, position);
      rowGroups.push(footer.rangeOf(group.encoded));
    }
    // With an end, core does not take a lone split for a whole file, which it would start to read.
    yield { start, end: input.size, context: { schema, rowGroups } satisfies SplitContext };
  } catch (error) {
    throw placed(error, { file: input.file });
  }
}

export async function readShare(input: FileInput, source: Source, scan: Demand): Promise<Share> {
  const context = input.context as SplitContext | undefined;
  if (context) {
    const [schema, ...rowGroups] = (await readRanges(source, [context.schema, ...context.rowGroups])).map(joinPieces);
    return { root: readSchema(decode(SCHEMA, schema)), rowGroups: decodeGroups(rowGroups) };
  }
  const footer = await readFooter(source);
  return { root: footer.root, rowGroups: footer.isRare ? undefined : wantedGroups(footer, scan) };
}

function* wantedGroups(footer: Footer, scan: Demand): Generator<RowGroup> {
  const isWanted = groupFilter(footer, scan);
  for (const group of decodeGroups(footer.rowGroups)) if (isWanted(group)) yield group;
}

function* decodeGroups(encoded: readonly Uint8Array[]): Generator<RowGroup> {
  for (const bytes of encoded) yield new RowGroup(bytes);
}
