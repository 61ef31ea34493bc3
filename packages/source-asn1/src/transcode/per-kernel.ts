import type { BerWriter } from "../ber-writer.js";
import { kernels } from "../decode/wasm.js";
import type { Model, Use } from "../model.js";
import { layOutSteps } from "./per-steps.js";

/** The kernel does so many messages in one call, or as many as fit in its output. */
const MAX_MESSAGES = 1024;
const OUTPUT_BYTES = 256 << 10;

/** Messages that the kernel did. The arrays are valid until its next call. */
export interface Done {
  /** Their starts and ends in the input. */
  readonly bounds: Int32Array;
  /** Where the BER of each ends in the writer. */
  readonly ends: Int32Array;
}

/** Turns the usual messages of one type into BER. It stops at any other, and at any fault. */
export class PerKernel {
  readonly #instance = kernels.create();
  readonly wasm = this.#instance.wasm;
  readonly #aligned: boolean;
  readonly #root: number;
  readonly #bounds = this.wasm.reserve(8 * MAX_MESSAGES);
  readonly #ends = this.wasm.reserve(4 * MAX_MESSAGES);
  readonly #output = this.wasm.reserve(OUTPUT_BYTES);
  #input = 0;
  #capacity = 0;
  #length = 0;

  constructor(model: Model, row: Use, aligned: boolean) {
    this.#aligned = aligned;
    this.#root = layOutSteps(this, model, row, aligned);
  }

  keep(bytes: Uint8Array): number {
    const start = this.wasm.reserve(bytes.length);
    this.#instance.put(start, bytes);
    return start;
  }

  /** Takes the bytes that the next calls refer to. */
  load(bytes: Uint8Array): void {
    if (bytes.length > this.#capacity)
      this.#input = this.wasm.reserve((this.#capacity = Math.ceil(1.5 * bytes.length)));
    this.#instance.put(this.#input, bytes);
    this.#length = bytes.length;
  }

  /** Does some of the messages at `bounds`, from the first. */
  messages(bounds: Int32Array, out: BerWriter): Done {
    const some = bounds.subarray(0, 2 * MAX_MESSAGES);
    this.#instance.put(this.#bounds, some);
    this.#start();
    return this.#finish(this.wasm.transcodeMessages(this.#root, this.#bounds, some.length / 2, this.#ends), out);
  }

  /** Does some messages that are run together from `at`, each after `gap` bytes. */
  run(at: number, gap: number, out: BerWriter): Done {
    this.#start();
    return this.#finish(
      this.wasm.transcodeRun(this.#root, at, this.#length, gap, this.#bounds, MAX_MESSAGES, this.#ends),
      out,
    );
  }

  #start(): void {
    this.wasm.startTranscoding(this.#input, this.#output, this.#output + OUTPUT_BYTES, this.#aligned);
  }

  #finish(count: number, out: BerWriter): Done {
    const { bytes } = this.#instance;
    const ends = new Int32Array(bytes.buffer, this.#ends, count);
    const shift = out.length - this.#output;
    out.put(bytes, this.#output, ends.at(-1) ?? this.#output);
    for (let index = 0; index < count; index++) ends[index] += shift;
    return { bounds: new Int32Array(bytes.buffer, this.#bounds, 2 * count), ends };
  }
}
