// The kernel's first step by itself, for framing. So the rules of where a record ends are written once.
import type { Ends, Syntax } from "./constants.js";
import { acquireKernel, Layout, releaseKernel, type KernelExports } from "./wasm.js";

const ROWS = 4096;

/** Where each record starts and ends in some whole records. */
export function recordBounds(syntax: Syntax, ends: Ends, bytes: Uint8Array): number[] {
  return withInput(syntax, bytes, (wasm, input) => {
    const words = new Uint32Array(wasm.memory.buffer);
    const end = input + bytes.length;
    const bounds: number[] = [];
    wasm.startBlock(ends);
    for (let at = input; at < end;) {
      wasm.startBatch();
      at = wasm.findRecords(at, end, ROWS);
      const first = wasm.lineAt(0) >>> 2;
      const last = first + wasm.rowCount.value * Layout.line.size;
      for (let line = first; line < last; line += Layout.line.size)
        bounds.push(words[line + Layout.line.start] - input, words[line + Layout.line.end] - input);
    }
    return bounds;
  });
}

/** Whether a line has a marker, or opens with a syslog priority or time. */
export function startsRecord(syntax: Syntax, opening: Uint8Array): boolean {
  return withInput(syntax, opening, (wasm, input) => wasm.startsRecord(input, input + opening.length) !== 0);
}

function withInput<T>(syntax: Syntax, bytes: Uint8Array, use: (wasm: KernelExports, input: number) => T): T {
  const instance = acquireKernel();
  const { wasm } = instance;
  wasm.createSlots(syntax, 0, ROWS);
  wasm.createNames(1);
  const input = wasm.reserveInput(bytes.length);
  new Uint8Array(wasm.memory.buffer).set(bytes, input);
  const result = use(wasm, input);
  releaseKernel(instance);
  return result;
}
