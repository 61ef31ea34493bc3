// The kernel's first step by itself, for framing. So the rules of where a record ends are written once.
import type { Kernel } from "@headrace/core/kernel";
import type { Ends, Syntax } from "./constants.js";
import { kernels, type LogExports } from "./wasm.js";

const ROWS = 4096;

/** Where each record starts and ends in some whole records. */
export function recordBounds(syntax: Syntax, ends: Ends, bytes: Uint8Array): number[] {
  return withInput(syntax, bytes, ({ wasm, words, constants: layout }, input) => {
    const end = input + bytes.length;
    const bounds: number[] = [];
    wasm.startBlock(ends);
    for (let at = input; at < end;) {
      wasm.startBatch();
      at = wasm.findRecords(at, end, ROWS);
      const first = wasm.lineAt(0) >>> 2;
      const last = first + wasm.rowCount.value * layout.LINE_WORDS;
      for (let line = first; line < last; line += layout.LINE_WORDS)
        bounds.push(words[line + layout.LINE_START] - input, words[line + layout.LINE_END] - input);
    }
    return bounds;
  });
}

/** Whether a line has a marker, or opens with a syslog priority or time. */
export function startsRecord(syntax: Syntax, opening: Uint8Array): boolean {
  return withInput(syntax, opening, ({ wasm }, input) => wasm.startsRecord(input, input + opening.length) !== 0);
}

function withInput<T>(syntax: Syntax, bytes: Uint8Array, use: (kernel: Kernel<LogExports>, input: number) => T): T {
  const kernel = kernels.acquire();
  const { wasm } = kernel;
  wasm.createSlots(syntax, 0, ROWS);
  wasm.createNames(1);
  const input = wasm.reserveInput(bytes.length);
  kernel.put(input, bytes);
  const result = use(kernel, input);
  kernels.release(kernel);
  return result;
}
