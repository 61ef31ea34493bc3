import type { Column } from "@headrace/core";
import { validityOf, type Filler, type Output } from "../fill.js";
import type { Kernel } from "../kernel.js";
import { Layout } from "../wasm.js";

/** Has the kernel fill the buffers of `STRUCTURED_DATA`. What it returns makes the column, once the output is taken. */
export function fillStructuredData(kernel: Kernel, filler: Filler, length: number): (output: Output) => Column {
  kernel.wasm.fillStructuredData();
  const rows = filler.lastFilled("string");
  const data = kernel.wasm.structuredData.value >>> 2;

  return (output) => {
    const { words } = kernel;
    const offsetsAt = (address: number, count: number): Int32Array =>
      new Int32Array(output.buffer, (address >>> 0) - output.base, count + 1);
    const textsAt = (field: number): Column => {
      const texts = words[data + field] >>> 2;
      const count = words[texts + Layout.texts.count];
      const start = (words[texts + Layout.texts.bytes] >>> 0) - output.base;
      return {
        length: count,
        offsets: offsetsAt(words[texts + Layout.texts.offsets], count),
        values: new Uint8Array(output.buffer, start, words[texts + Layout.texts.length]),
      };
    };
    const ids = textsAt(Layout.structuredData.ids);
    const names = textsAt(Layout.structuredData.names);
    const parameters = {
      length: ids.length,
      offsets: offsetsAt(words[data + Layout.structuredData.parameterOffsets], ids.length),
      children: [{ length: names.length, children: [names, textsAt(Layout.structuredData.values)] }],
    };
    return {
      length,
      validity: validityOf(rows, output, length),
      offsets: offsetsAt(rows.offsets, length),
      children: [{ length: ids.length, children: [ids, parameters] }],
    };
  };
}
