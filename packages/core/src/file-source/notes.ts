import { describeMisfit, describeRounded } from "../columns/build.js";
import type { Host, RecordOrigin } from "../plugin/contracts.js";
import { EXAMPLES_PER_KIND, type Problem } from "../plugin/report.js";
import { quoted } from "../support/printable.js";
import { jsonText } from "../values/json-text.js";
import type { Loss, LossKind, RecordNotes } from "./format.js";
import { originOf, placeOf, type SourcedBlock } from "./origin.js";

const KEEP = "Set rescuedDataColumn to keep such values.";
const REMEDIES: Readonly<Record<LossKind, string>> = {
  "bad-value": `The cell is null. Give the column another type in a schema. ${KEEP}`,
  "unknown-field": `Add it to the schema. ${KEEP}`,
  "duplicate-field": `The last value was used. ${KEEP}`,
  "changed-value": `To keep it whole, make the column a decimal or a string in a schema. ${KEEP}`,
};

/** Where a decoded batch came from. Its first row is the block's record `first`. */
export interface Provenance {
  readonly source: SourcedBlock;
  readonly notes: BlockNotes;
  readonly first: number;
}

/** What a decoder said about the records of one block. */
export class BlockNotes implements RecordNotes {
  readonly causes = new Map<number, string>();
  /** Behind the first few causes, which are all that a report or an error shows. */
  readonly exceptions = new Map<number, unknown>();
  readonly skipped = new Set<number>();
  readonly #rescued: Map<number, Map<string, unknown[]>> | undefined;
  readonly #source: SourcedBlock;
  readonly #host: Host;

  constructor(source: SourcedBlock, host: Host, rescue: boolean) {
    this.#source = source;
    this.#host = host;
    this.#rescued = rescue ? new Map() : undefined;
  }

  malformed(record: number, cause: string, exception?: unknown): void {
    if (this.causes.has(record)) return;
    this.causes.set(record, cause);
    if (exception !== undefined && this.exceptions.size < EXAMPLES_PER_KIND) this.exceptions.set(record, exception);
  }

  skip(record: number): void {
    this.skipped.add(record);
  }

  lost(record: number, kind: LossKind, describe: () => Loss): void {
    this.#host.report(kind, () => {
      const loss = describe();
      const remedy = this.#rescued ? "The value is in the rescued data column." : (loss.remedy ?? REMEDIES[kind]);
      return { ...placeOf(this.#source, record), message: loss.message ?? usualMessage(kind, loss, record), remedy };
    });
    if (!this.#rescued) return;
    const { name, value } = describe();
    const fields = this.#rescued.get(record) ?? new Map<string, unknown[]>();
    if (!fields.has(name)) fields.set(name, []);
    fields.get(name)!.push(value);
    this.#rescued.set(record, fields);
  }

  doubt(record: number, kind: string, describe: () => Pick<Problem, "message" | "remedy">, count?: number): void {
    this.#host.report(kind, () => ({ ...placeOf(this.#source, record), ...describe() }), count);
  }

  originOf(record: number): RecordOrigin {
    return originOf(this.#source, record);
  }

  /** A JSON object of the record's lost values. A name that has several gives an array. */
  rescuedText(record: number): string | null {
    const fields = this.#rescued?.get(record);
    return fields
      ? jsonText(new Map(Array.from(fields, ([name, values]) => [name, values.length === 1 ? values[0] : values])))
      : null;
  }
}

function usualMessage(kind: LossKind, loss: Loss, row: number): string {
  if (kind === "duplicate-field") return `the field ${quoted(loss.name)} is repeated`;
  return kind === "changed-value" ? describeRounded({ ...loss, row }) : describeMisfit({ ...loss, row });
}
