import { withKernel } from "./kernel.js";
import type { CsvOptions, Dialect } from "./options.js";

export interface FoundRecords {
  /** The bytes that are done with. */
  readonly consumed: number;
  /** Where each record starts and ends. */
  readonly bounds: Int32Array;
}

/** The whole records at the start of some text, without blank lines and comments. The kernel has the rules. */
export function findRecords(bytes: Uint8Array, atEnd: boolean, dialect: Dialect, options: CsvOptions): FoundRecords {
  return withKernel(dialect, options, (kernel) => {
    const { wasm } = kernel;
    const text = wasm.reserveText(bytes.length);
    kernel.put(text, bytes);
    const count = wasm.findRecords(text, bytes.length, atEnd, options.multiLine, options.ignoreLeadingWhiteSpace);
    const first = wasm.foundBounds() >> 2;
    return { consumed: wasm.consumedBytes(), bounds: kernel.words.slice(first, first + 2 * count) };
  });
}
