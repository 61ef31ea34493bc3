import { lineBlocks, recordBytes, recordCount, type FileInput, type Host } from "@headrace/core";
import type { FramingOptions } from "./plan.js";

/** A whole line of base64. A fingerprint in a comment may be as long, but it is hex. */
const FULL_LINE = /^(?![\da-fA-F]+$)[A-Za-z\d+/]{64}$/;

const MARKER = /-----(?:BEGIN|END) [\w .#]*-----/g;
const BROKEN_MARKER = /--(?:BEGIN|END)|(?:BEGIN|END) [\w .#]*--/;

/** The DER in a PEM bundle, as one stream. Text outside the blocks is ignored. */
export class PemStream implements AsyncIterable<Uint8Array> {
  readonly #input: FileInput;
  readonly #options: FramingOptions;
  readonly #host: Host;
  /** For each block, where it starts in the stream and where its BEGIN line is in the file. */
  readonly #starts: number[] = [];
  readonly #lines: number[] = [];
  #reportedAfter = -1;

  constructor(input: FileInput, options: FramingOptions, host: Host) {
    this.#input = input;
    this.#options = options;
    this.#host = host;
  }

  /** Where in the file the block starts that holds this byte of the stream. */
  fileOffset(streamOffset: number): number {
    let [low, high] = [0, this.#starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.#starts[middle] <= streamOffset) low = middle;
      else high = middle;
    }
    return this.#lines[low] ?? 0;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    let inside = false;
    let pending = "";
    let length = 0;
    for await (const block of lineBlocks(this.#input, this.#options, this.#host)) {
      const parts: Buffer[] = [];
      const add = (bytes: Buffer): void => void (length += parts[parts.push(bytes) - 1].length);
      for (let record = 0; record < recordCount(block); record++) {
        const line = recordBytes(block, record).toString().trim();
        if (/-----(BEGIN|END) /.test(line)) {
          const isLoose = (!inside && !line.includes("-----BEGIN ")) || /\w/.test(line.replace(MARKER, ""));
          if (isLoose) this.#reportLoose(block.offsetOf(record));
          add(Buffer.from(pending, "base64"));
          [inside, pending] = [line.includes("-----BEGIN "), ""];
          if (!inside) continue;
          this.#starts.push(length);
          this.#lines.push(block.offsetOf(record));
        } else if (inside && /^[A-Za-z\d+/]*=*$/.test(line)) {
          pending += line;
          const whole = pending.length - (pending.length % 4);
          add(Buffer.from(pending.slice(0, whole), "base64"));
          pending = pending.slice(whole);
        } else if (inside) {
          // What is not base64 goes on as it is, to be reported as the damage that it is.
          add(Buffer.from(line));
        } else if (FULL_LINE.test(line) || BROKEN_MARKER.test(line)) this.#reportLoose(block.offsetOf(record));
      }
      const der = Buffer.concat(parts);
      if (der.length > 0) yield der;
      if (this.#input.stream?.isPaused) yield new Uint8Array(0);
    }
  }

  /** For a part of a block that is outside its BEGIN and END lines. One report does for all up to the next block. */
  #reportLoose(offset: number): void {
    if (this.#reportedAfter === this.#starts.length) return;
    this.#reportedAfter = this.#starts.length;
    this.#host.report("skipped-bytes", () => ({
      file: this.#input.file,
      offset,
      message: "a part of a PEM block is not between a BEGIN line and an END line, and was skipped",
      remedy: "Mend those lines, or fetch the file again.",
    }));
  }
}
