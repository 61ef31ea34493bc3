import type { FileInput, Host, RecordBlock, Split } from "@headrace/core";
import type { View } from "./judge.js";
import type { RecordPlan } from "./plan.js";
import type { Scanner } from "./scanner.js";
import type { BerStream } from "./stream.js";

/** What is read past a split's end, or added to a window that holds too little to judge. */
export const SPARE_BYTES = 4096;

export interface BerBlock extends RecordBlock {
  /** The wrapper's members that the plan captures, in hex. */
  readonly captured: readonly (string | null)[];
  /** Where a split could start with this block. */
  readonly resume?: Split;
}

/** A place in a split of BER. Every byte before it is in a block, in a wrapper, or expected filler. */
export interface Cursor extends Omit<BerStream, "position"> {
  readonly input: FileInput;
  readonly plan: RecordPlan;
  readonly host: Host;
  /** It is replaced when a stream shows new habits. */
  scanner: Scanner;
}

export function viewOf({ scanner, window }: Cursor): View {
  return scanner.view(window.bytes, window.offset, window.atEnd);
}

export function readOn({ input, window }: Cursor, size: number): Promise<void> {
  return input.stream ? window.fillOrPause(size) : window.fill(size);
}

/** Whether the file's header, or a wrapper that is open, says that the file goes on from here. */
export function promisesMore({ scanner, window }: Cursor): boolean {
  const { levels, lost, statedLength = 0 } = scanner.position;
  return (levels.length > 0 && !lost) || window.offset < statedLength;
}

/** The next `length` bytes. The cursor stays where it is. */
export function blockAt({ window, scanner, fileOffset }: Cursor, length: number, bounds: ArrayLike<number>): BerBlock {
  const { bytes, offset } = window;
  return {
    bytes: bytes.subarray(0, length),
    bounds: () => bounds,
    offsetOf: (record) => fileOffset(offset + bounds[2 * record]),
    captured: [...scanner.position.captured],
  };
}

export function damageAt(cursor: Cursor, length: number, cause: string): BerBlock {
  return { ...blockAt(cursor, length, [0, length]), damage: cause };
}
