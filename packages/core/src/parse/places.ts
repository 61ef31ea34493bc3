import type { Batch } from "../columns/batch.js";
import { columnAt } from "../columns/project.js";
import { storedReader, valueReader } from "../columns/read.js";
import type { Parse } from "../plan/plan.js";
import type { Host } from "../plugin/contracts.js";
import { withReport } from "../plugin/host.js";
import type { ScalarType } from "../schema/types.js";
import { asBuffer } from "../support/bytes.js";
import { atPlace, HeadraceError, type Place } from "../support/errors.js";
import { quoted } from "../support/printable.js";

/** More than `quoted` shows, in any encoding. */
const PREVIEW_BYTES = 400;
/** The read has options of the same names, which the user may have set already. */
const WHOSE_OPTIONS = "Give options to parse, or with --parse-option.";

/**
 * Tells where a cell is. Code that was written for files gives the step's origin as the file, and a row of the batch at
 * hand as the offset. Here that becomes the start of the cell's text, and its real file where the batch has one.
 */
export class CellPlaces {
  /** The batch at hand. */
  batch: Batch | undefined;
  /** Set while a cell is read as a file of its own, whose offsets are not rows. */
  row: number | undefined;
  /** Its reports say which cell they are about. */
  readonly host: Host;
  readonly #step: Pick<Parse, "origin" | "path">;
  readonly #isBinaryFormat: boolean;

  constructor(step: Pick<Parse, "origin" | "path">, isBinaryFormat: boolean, host: Host) {
    this.#step = step;
    this.#isBinaryFormat = isBinaryFormat;
    this.host = withReport(host, (kind, describe, count) => {
      const located = (): ReturnType<typeof describe> => {
        const { message, remedy, offset, stack } = describe();
        const row = this.#rowAt(offset);
        const where = /\bset \w/i.test(remedy) ? ` ${WHOSE_OPTIONS}` : "";
        const details = { message: `${this.#name(row)}: ${message}`, remedy: remedy + where };
        return { ...this.#placeOf(row), ...details, ...(stack !== undefined && { stack }) };
      };
      host.report(kind, located, count);
    });
  }

  /** The same error, saying which cell it is about. One that is about some other file, such as a module, stays. */
  locate(error: HeadraceError): HeadraceError {
    const { code, place, cause } = error;
    if (code === "CANCELLED" || (place.file !== undefined && place.file !== this.#step.origin)) return error;
    const row = this.#rowAt(place.offset);
    return new HeadraceError(code, `${this.#name(row)}: ${withoutPlace(error)}`, { cause, place: this.#placeOf(row) });
  }

  #rowAt(offset: number | undefined): number | undefined {
    const row = this.row ?? offset;
    return row !== undefined && row < (this.batch?.numRows ?? 0) ? row : undefined;
  }

  #name(row: number | undefined): string {
    const { origin, path } = this.#step;
    if (row === undefined) return origin;
    const { type, column } = columnAt(this.batch!, path);
    const start = asBuffer(storedReader("binary", column)(row) as Uint8Array).subarray(0, PREVIEW_BYTES);
    const text = start.toString(type === "binary" && this.#isBinaryFormat ? "hex" : "utf8");
    return `${origin}, in the cell ${quoted(text)}`;
  }

  #placeOf(row: number | undefined): Place {
    if (row === undefined) return {};
    const file = this.#valueAt("_file", "string", row);
    const offset = this.#valueAt("_offset", "long", row);
    if (file === null) return {};
    return { file: String(file), ...(offset !== null && { offset: Number(offset) }) };
  }

  #valueAt(name: string, type: ScalarType, row: number): unknown {
    const { schema, columns } = this.batch!;
    const index = schema.fields.findIndex((field) => field.name === name && field.type === type);
    return index < 0 ? null : valueReader(type, columns[index])(row);
  }
}

/** What an error says, less the place that its message starts with. */
export function withoutPlace({ message, place }: HeadraceError): string {
  const prefix = atPlace(place, "");
  return message.startsWith(prefix) ? message.slice(prefix.length) : message;
}
