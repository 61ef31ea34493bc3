// A type, as src/transcode/per-steps.ts lays it out.
import { PerFlag, PerStep } from "../../src/constants";
import { reserveTable } from "../nodes";

@unmanaged
export class Step {
  /** The bytes of its tag as a little-endian word, if it has one. */
  tag: u64;
  /** A number, a size or an index is sent as its distance from `low`, which is at most `most`, in `width` bits. */
  low: i64;
  most: u64;
  width: u32;
  tagBytes: u32;
  kind: PerStep;
  flags: PerFlag;
  /** Whether it is an INTEGER with bounds that never change, and a tag of one byte. */
  isPlainNumber: bool;
  /** For text, the bits of a character. For a SEQUENCE, how many members are optional. */
  unit: u32;
  /** The identifier that a SEQUENCE has, or that an open type goes by. */
  slot: i32;
  /** Those of the root, and then the additions. */
  parts: usize;
  rootCount: u32;
  partCount: u32;
}

/** A member, an element, an item, a character, or a type of an open type. */
@unmanaged
export class Part {
  /** An item's number, a character's code, or an identifier. */
  value: i64;
  step: Step;
  optional: bool;
  isKey: bool;
  /** What is written in its absence. */
  fallback: usize;
  fallbackBytes: usize;
}

export function createStep(kind: PerStep, flags: PerFlag, rootCount: u32, partCount: u32, unit: u32, slot: i32): Step {
  const step = changetype<Step>(reserveTable(offsetof<Step>()));
  step.kind = kind;
  step.flags = flags;
  step.rootCount = rootCount;
  step.partCount = partCount;
  step.unit = unit;
  step.slot = slot;
  step.parts = reserveTable(partCount * offsetof<Part>());
  return step;
}

export function setStepTag(step: Step, tag: u64, tagBytes: u32): void {
  step.tag = tag;
  step.tagBytes = tagBytes;
  step.isPlainNumber = step.kind == PerStep.Bounded && step.flags == 0 && tagBytes == 1;
}

export function setStepBounds(step: Step, low: i64, most: u64): void {
  step.low = low;
  step.most = most;
  step.width = 64 - <u32>clz(most);
}

export function setPart(step: Step, index: u32, inner: Step, value: i64, optional: bool, isKey: bool): void {
  const part = partAt(step, index);
  part.step = inner;
  part.value = value;
  part.optional = optional;
  part.isKey = isKey;
}

export function setFallback(step: Step, index: u32, start: usize, size: usize): void {
  partAt(step, index).fallback = start;
  partAt(step, index).fallbackBytes = size;
}

export function partAt(step: Step, index: u32): Part {
  return changetype<Part>(step.parts + index * offsetof<Part>());
}
