import type { Column } from "@headrace/core";
import { validityOf, type Filler, type Output } from "../fill.js";
import type { Kernel } from "../kernel.js";

/** Has the kernel fill the buffers of `STRUCTURED_DATA`. What it returns makes the column, once the output is taken. */
export function fillStructuredData(kernel: Kernel, filler: Filler, length: number): (output: Output) => Column {
  kernel.wasm.fillStructuredData();
  const rows = filler.lastFilled("string");
  const data = kernel.wasm.structuredData.value >>> 2;

  return (output) => {
    const { words, layout } = kernel;
    const offsetsAt = (address: number, count: number): Int32Array =>
      new Int32Array(output.buffer, (address >>> 0) - output.base, count + 1);
    const textsAt = (field: number): Column => {
      const texts = words[data + field] >>> 2;
      const count = words[texts + layout.TEXTS_COUNT];
      const start = (words[texts + layout.TEXTS_BYTES] >>> 0) - output.base;
      return {
        length: count,
        offsets: offsetsAt(words[texts + layout.TEXTS_OFFSETS], count),
        values: new Uint8Array(output.buffer, start, words[texts + layout.TEXTS_LENGTH]),
      };
    };
    const ids = textsAt(layout.DATA_IDS);
    const names = textsAt(layout.DATA_NAMES);
    const parameters = {
      length: ids.length,
      offsets: offsetsAt(words[data + layout.DATA_PARAMETER_OFFSETS], ids.length),
      children: [{ length: names.length, children: [names, textsAt(layout.DATA_VALUES)] }],
    };
    return {
      length,
      validity: validityOf(rows, output, length),
      offsets: offsetsAt(rows.offsets, length),
      children: [{ length: ids.length, children: [ids, parameters] }],
    };
  };
}
