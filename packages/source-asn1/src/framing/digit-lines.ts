import { lineBlocks, recordBytes, recordCount, type FileInput, type Host, type RecordBlock } from "@headrace/core";
import { hop } from "../ber.js";
import { Bounds } from "./bounds.js";
import { decodeDigits, type Digits } from "./digits.js";
import type { FramingOptions } from "./plan.js";

interface Line {
  /** Its index in the block of lines. */
  readonly record: number;
  readonly bytes: Buffer;
}

/** The messages of a split that has one to a line. A line that is not digits is damage, and costs no other. */
export async function* digitLines(
  input: FileInput,
  digits: Digits,
  options: FramingOptions,
  host: Host,
): AsyncGenerator<RecordBlock> {
  for await (const text of lineBlocks(input, options, host)) {
    let lines: Line[] = [];
    for (let record = 0; record < recordCount(text); record++) {
      const written = recordBytes(text, record);
      const bytes = decodeDigits(written.toString(), digits);
      // A line may hold just a bracket.
      if (bytes?.length === 0) continue;
      if (bytes) {
        for (const message of messagesIn(bytes.subarray(options.recordHeaderBytes), options))
          lines.push({ record, bytes: message });
        continue;
      }
      if (lines.length > 0) yield blockOf(text, lines);
      lines = [];
      yield { ...blockOf(text, [{ record, bytes: written }]), damage: `this line is not whole bytes in ${digits}` };
    }
    if (lines.length > 0) yield blockOf(text, lines);
  }
}

/** BER tells where each of several messages on a line ends. */
function messagesIn(bytes: Buffer, { encodingRules = "ber" }: FramingOptions): Buffer[] {
  const messages: Buffer[] = [];
  let start = 0;
  while (encodingRules === "ber") {
    const end = hop(bytes, start);
    if (end < 0 || end >= bytes.length) break;
    messages.push(bytes.subarray(start, end));
    start = end;
  }
  return [...messages, bytes.subarray(start)];
}

function blockOf(text: RecordBlock, lines: readonly Line[]): RecordBlock {
  const found = new Bounds();
  let end = 0;
  for (const { bytes } of lines) found.add(end, (end += bytes.length));
  const bounds = found.take();
  return {
    bytes: Buffer.concat(lines.map(({ bytes }) => bytes)),
    bounds: () => bounds,
    offsetOf: (record) => text.offsetOf(lines[record].record),
    lineOf: (record) => text.lineOf?.(lines[record].record),
  };
}
