import { recordCount, type BlockDecoder, type FormatScan, type Schema } from "@headrace/core";
import { finishDraft } from "@headrace/core/plugin";
import { drafter } from "./draft.js";
import { generalDecoder } from "./general.js";
import type { JsonState } from "./infer.js";
import { kernels, MAX_KERNEL_BLOCK_BYTES } from "./kernel.js";
import type { JsonOptions } from "./options.js";
import { definePaths } from "./paths.js";

/** The kernel decodes the records that give no cause for a note, and the general decoder the others. */
export function createDecoder(scan: FormatScan<JsonOptions, JsonState>): BlockDecoder {
  const general = generalDecoder(scan);
  const wanted = new Set(scan.columns.fields.map(({ name }) => name));
  if (hearsOfUnwanted(scan.schema, wanted)) return general;
  const kernel = kernels.acquire();
  const columns = definePaths(kernel, scan.schema, wanted);
  const draftFrom = columns && drafter(kernel, columns, scan);
  return {
    joinable: true,
    *decode(block, notes) {
      if (!draftFrom || block.bytes.length > MAX_KERNEL_BLOCK_BYTES) return yield* general.decode(block, notes);
      for (let first = 0; first < recordCount(block);) {
        const draft = draftFrom(block, first);
        yield* finishDraft(draft, general, block, notes);
        first += draft.count;
      }
    },
    close: () => kernels.release(kernel),
  };
}

/** Notes name a value by its path, with dots. So one in a column that is not wanted may pass for one that is. */
function hearsOfUnwanted({ fields }: Schema, wanted: ReadonlySet<string>): boolean {
  const parents = new Set<string>();
  for (const name of wanted) for (const dot of name.matchAll(/\./g)) parents.add(name.slice(0, dot.index));
  return fields.some(({ name }) => !wanted.has(name) && (parents.has(name) || wanted.has(name.split(".")[0])));
}
