import { quoted, type Batch, type Encoder, type Host, type Schema } from "@headrace/core/plugin";
import { bytesOf } from "@headrace/core/kernel";
import { sqlSchema } from "../../duckdb/names.js";
import { loadCodec, type Compression } from "./codecs.js";
import { FileJoiner } from "./file.js";
import { layoutOf } from "./layout.js";
import { RowGroups, type RowGroup } from "./row-groups.js";

interface Settings {
  readonly compression: Compression;
  readonly rowGroupSize?: number;
}

type Rows = Omit<Batch, "schema">;

/** What a task sends for a single file: a row group, or rows that are too few for one. */
type Part = { readonly group: RowGroup } | { readonly rows: readonly Rows[] };

/** A task with less than this, as after a filter, leaves its rows to share a group with those of others. */
const LEAST_GROUP_BYTES = 2 * 2 ** 20;

export async function createEncoder(schema: Schema, settings: Settings, host: Host): Promise<Encoder> {
  const stored = sqlSchema(schema);
  const layout = layoutOf(stored);
  const groups = new RowGroups(layout, await loadCodec(settings.compression), settings.rowGroupSize);
  const file = new FileJoiner(layout);
  let hasStarted = false;

  function append(finished: Iterable<RowGroup>): Uint8Array {
    if (!hasStarted) reportRenames(schema, stored, host);
    hasStarted = true;
    return file.append(finished);
  }

  function* groupsOf(part: Part): Generator<RowGroup> {
    if ("rows" in part) for (const rows of part.rows) yield* groups.add(rows);
    else yield* [...groups.flush(), part.group];
  }

  const parts = {
    make: (batches: AsyncIterable<Batch>) => partsOf(batches, groups),
    join: (part: object) => append(groupsOf(part as Part)),
  };
  return {
    encode: (batch) => append(groups.add(batch)),
    flush: () => file.append(groups.flush()),
    *finish() {
      yield file.append(groups.flush());
      yield* file.finish();
    },
    close: () => groups.close(),
    // No task knows how many rows came before its own, as groups of an exact size would need.
    ...(settings.rowGroupSize === undefined && { parts }),
  };
}

async function* partsOf(batches: AsyncIterable<Batch>, groups: RowGroups): AsyncGenerator<Part> {
  const held: Rows[] = [];
  let seenBytes = 0;
  for await (const { numRows, columns } of batches) {
    if (numRows > 0) held.push({ numRows, columns });
    // Rows take a bit at least, even where they have no buffer.
    seenBytes += bytesOf(columns) + numRows / 8;
    if (seenBytes < LEAST_GROUP_BYTES) continue;
    for (const rows of held.splice(0)) for (const group of groups.add(rows)) yield { group };
  }
  for (const group of groups.flush()) yield { group };
  if (held.length > 0) yield { rows: held };
}

/** Most engines refuse a file whose names differ in case alone. */
function reportRenames(schema: Schema, stored: Schema, host: Host): void {
  for (const [index, { name }] of stored.fields.entries()) {
    const original = schema.fields[index].name;
    if (name === original) continue;
    host.report("renamed-column", () => ({
      message: `names in Parquet ignore case and are never empty, so ${quoted(original)} became ${quoted(name)}`,
      remedy: "Give it a name of your own in SQL.",
    }));
  }
}
