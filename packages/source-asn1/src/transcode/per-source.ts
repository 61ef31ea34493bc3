import { Bounds } from "../framing/bounds.js";
import type { Model, Use } from "../model.js";
import { PerTranscoder } from "./per.js";
import { PerKernel } from "./per-kernel.js";
import { PIECE_BYTES, type Piece } from "./transcoder.js";

/** Messages that were run together. */
export interface Run {
  readonly bounds: Int32Array;
  readonly piece: Piece;
}

/** Reads PER with the kernel, and in TypeScript wherever that stops. */
export class PerSource extends PerTranscoder {
  readonly #create: () => PerKernel;
  #kernel: PerKernel | undefined;

  constructor(model: Model, row: Use, aligned: boolean) {
    super(model, row, aligned);
    this.#create = () => new PerKernel(model, row, aligned);
  }

  override get paddedCount(): number {
    return super.paddedCount + (this.#kernel?.wasm.paddedCount.value ?? 0);
  }

  override pieces(bytes: Uint8Array, bounds: Int32Array, maxRows: number): Generator<Piece> {
    this.#load(bytes);
    return super.pieces(bytes, bounds, maxRows);
  }

  protected override transcodeUsual(bounds: Int32Array): Int32Array {
    return this.#kernel!.messages(bounds, this.out).ends;
  }

  /** The whole messages at the start of some bytes, each after `gap` others. */
  readRun(bytes: Uint8Array, gap: number): Run {
    const { out } = this;
    const kernel = this.#load(bytes);
    const found = new Bounds();
    const written = new Bounds();
    this.startPiece();
    for (let at = 0; out.length < PIECE_BYTES && at + gap < bytes.length; at = found.endOf(found.count - 1)) {
      const before = out.length;
      const { bounds, ends } = kernel.run(at, gap, out);
      for (let index = 0; index < ends.length; index++) {
        found.add(bounds[2 * index], bounds[2 * index + 1]);
        written.add(index === 0 ? before : ends[index - 1], ends[index]);
      }
      if (ends.length > 0) continue;
      this.record = found.count;
      const measure = this.append(bytes, at + gap);
      if (measure.kind !== "whole") break;
      found.add(at + gap, measure.end);
      written.add(before, out.length);
    }
    const remarks = this.remarks.filter(({ record }) => record < found.count);
    return {
      bounds: found.take(),
      piece: { first: 0, bytes: Buffer.from(out.since(0)), bounds: written.take(), remarks },
    };
  }

  #load(bytes: Uint8Array): PerKernel {
    this.#kernel ??= this.#create();
    this.#kernel.load(bytes);
    return this.#kernel;
  }
}
