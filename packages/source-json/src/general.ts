import { decodeRecords, type BlockDecoder, type FormatScan, type RecordNotes } from "@headrace/core";
import { objectFitter, replacedValue } from "./fit.js";
import type { JsonState } from "./infer.js";
import type { JsonOptions } from "./options.js";
import { parseRecord } from "./parse.js";
import { repeatedKeys } from "./repeats.js";

/** Decodes any record, through `JSON.parse`, and makes all the notes. */
export function generalDecoder(scan: FormatScan<JsonOptions, JsonState>): BlockDecoder {
  // Core decodes a block's records in order, so counting them tells which one is at hand.
  let notes: RecordNotes;
  let record = -1;
  const wanted = new Set(scan.columns.fields.map(({ name }) => name));
  const fit = objectFitter(scan.schema, "", {
    isSampled: scan.state.isSampled,
    onChanged(loss) {
      if (wanted.has(loss.name) || wanted.has(loss.name.split(".")[0])) notes.lost(record, "changed-value", () => loss);
    },
  });
  const rows = decodeRecords(scan, (bytes) => {
    record++;
    const text = bytes.toString();
    const value = parseRecord(text);
    for (const repeat of wanted.size > 0 ? repeatedKeys(text, value) : [])
      notes.lost(record, "duplicate-field", () => ({ name: repeat.name, value: replacedValue(repeat.text) }));
    return fit(value);
  });
  return {
    joinable: true,
    decode(block, blockNotes) {
      notes = blockNotes;
      record = -1;
      return rows.decode(block, blockNotes);
    },
  };
}
