import { quoted, type Batch, type Encoder, type Host, type Schema } from "@headrace/core/plugin";
import { sqlSchema } from "../../duckdb/names.js";
import { loadCodec, type Compression } from "./codecs.js";
import { FileJoiner } from "./file.js";
import { layoutOf, type Layout } from "./layout.js";
import { RowGroups, type RowGroup } from "./row-groups.js";

interface Settings {
  readonly compression: Compression;
  readonly rowGroupSize?: number;
}

/** A task with less than this, as after a filter, leaves its rows to share a group with those of others. */
const LEAST_GROUP_BYTES = 2 * 2 ** 20;

/** A partitioned write has thousands of files of one schema. */
const layouts = new WeakMap<Schema, Layout>();

export async function createEncoder(schema: Schema, settings: Settings, host: Host): Promise<Encoder> {
  const layout = layouts.get(schema) ?? layoutOf(sqlSchema(schema));
  layouts.set(schema, layout);
  const groups = new RowGroups(layout, await loadCodec(settings.compression), settings.rowGroupSize);
  const file = new FileJoiner(layout);
  let hasStarted = false;

  function append(finished: Iterable<RowGroup>): Uint8Array {
    if (!hasStarted) reportRenames(schema, layout, host);
    hasStarted = true;
    return file.append(finished);
  }

  const parts = {
    leastBytes: LEAST_GROUP_BYTES,
    async *make(batches: AsyncIterable<Batch>) {
      for await (const batch of batches) yield* groups.add(batch);
      yield* groups.flush();
    },
    join: (group: object) => append([...groups.flush(), group as RowGroup]),
  };
  return {
    borrowsBatches: true,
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

/** Most engines refuse a file whose names differ in case alone. */
function reportRenames(schema: Schema, { columns }: Layout, host: Host): void {
  for (const [index, { name }] of columns.entries()) {
    const original = schema.fields[index].name;
    if (name === original) continue;
    host.report("renamed-column", () => ({
      message: `names in Parquet ignore case and are never empty, so ${quoted(original)} became ${quoted(name)}`,
      remedy: "Give it a name of your own in SQL.",
    }));
  }
}
