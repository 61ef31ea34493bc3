// Turns usual messages from PER into BER. src/transcode/per.ts reads all messages, and must agree with this.
import { MAX_KEY_BYTES, MAX_SLOTS, NO_SLOT, PerFlag, PerStep } from "../../src/constants";
import {
  align,
  bitAt,
  close,
  copyBits,
  giveUp,
  hasRoom,
  read,
  readBit,
  readBounded,
  readLength,
  skip,
  state,
  writeByte,
  writeBytes,
  writeInteger,
  writeTaggedInteger,
} from "./bits";
import { Part, partAt, Step } from "./steps";

/** Well below the limit of TypeScript, which so decides what is too deep. */
const MAX_STEPS_DEEP: u32 = 90;
const NO_KEY: i64 = -1;
const KEYS = memory.data(8 * MAX_SLOTS);

/** How many messages so far had zeros after them. */
export let paddedCount: u32 = 0;

/**
 * Each message has a start and an end in `bounds`, and gets the end of its BER in `ends`. Gives how many were done,
 * which is fewer than `count` if one was unusual or found no room.
 */
export function transcodeMessages(root: Step, bounds: usize, count: u32, ends: usize): u32 {
  for (let index: u32 = 0; index < count; index++) {
    const end = load<u32>(bounds + 8 * index, 4);
    let at = transcode(root, load<u32>(bounds + 8 * index), end);
    const isPadded = at < end;
    while (at < end && load<u8>(state.input + at) == 0) at++;
    if (state.failed || at < end) return index;
    paddedCount += <u32>isPadded;
    store<usize>(ends + 4 * index, state.to);
  }
  return count;
}

/** The same for messages that are run together from `at`, each after `gap` bytes. It fills `bounds` too. */
export function transcodeRun(root: Step, at: u32, end: u32, gap: u32, bounds: usize, count: u32, ends: usize): u32 {
  for (let index: u32 = 0; index < count; index++) {
    if (at + gap >= end) return index;
    store<u32>(bounds + 8 * index, at + gap);
    at = transcode(root, at + gap, end);
    if (state.failed) return index;
    store<u32>(bounds + 8 * index, at, 4);
    store<usize>(ends + 4 * index, state.to);
  }
  return count;
}

export function startTranscoding(input: usize, output: usize, outputEnd: usize, aligned: bool): void {
  state.input = input;
  state.to = output;
  state.outputEnd = outputEnd;
  state.aligned = aligned;
}

/** Gives the end of the message. */
function transcode(root: Step, start: u32, end: u32): u32 {
  state.position = 8 * start;
  state.end = 8 * end;
  state.failed = false;
  walk(root, 0);
  if (state.position == 8 * start) giveUp();
  return (state.position + 7) >> 3;
}

function walk(step: Step, depth: u32): void {
  if (depth > MAX_STEPS_DEEP) giveUp();
  if (!hasRoom(0)) return;
  const tagBytes = step.tagBytes;
  store<u64>(state.to, step.tag);
  if (tagBytes) state.to += tagBytes + 1;
  const start = state.to;
  const isExtended = (step.flags & PerFlag.Extensible) != 0 && readBit();
  switch (step.kind) {
    case PerStep.Bounded:
      if (isExtended) readBytes(step);
      else writeInteger(step.low + <i64>readBounded(step.most, step.width));
      break;
    case PerStep.Sequence:
      readSequence(step, isExtended, depth);
      break;
    case PerStep.Inner:
      walk(partAt(step, 0).step, depth + 1);
      break;
    case PerStep.Boolean:
      writeByte(readBit() ? 0xff : 0);
      break;
    case PerStep.Enumerated:
      writeInteger(chosenPart(step, isExtended).value);
      break;
    case PerStep.Choice:
      walk(chosenPart(step, isExtended).step, depth + 1);
      break;
    case PerStep.List:
      readList(step, readSize(step, isExtended), depth);
      break;
    case PerStep.Octets:
    case PerStep.Bits:
    case PerStep.Text:
      readString(step, readSize(step, isExtended));
      break;
    case PerStep.Number:
    case PerStep.Bytes:
      readBytes(step);
      break;
    case PerStep.Wrapped:
      readWrapped(partAt(step, 0).step, depth);
      break;
    case PerStep.Selected:
      walk(selectedPart(step).step, depth + 1);
      break;
    case PerStep.Null:
      break;
    default:
      giveUp();
  }
  if (tagBytes) close(start);
}

function readBytes(step: Step): void {
  const size = readLength();
  if (size == 0 && step.kind != PerStep.Bytes) giveUp();
  copyBits(8 * size);
}

function chosenPart(step: Step, isExtended: bool): Part {
  if (!isExtended) return partAt(step, <u32>readBounded(step.most, step.width));
  // The index of an addition has a 0 and six bits, unless it is large.
  const index = <u32>read(7);
  if (index < 64 && step.rootCount + index < step.partCount) return partAt(step, step.rootCount + index);
  giveUp();
  return partAt(step, 0);
}

function readSize(step: Step, isExtended: bool): u32 {
  if (isExtended) return readLength();
  if (!(step.flags & PerFlag.OpenSize)) return <u32>(step.low + <i64>readBounded(step.most, step.width));
  const size = readLength();
  if (<u64>(<i64>size - step.low) > step.most) giveUp();
  return size;
}

function readString(step: Step, size: u32): void {
  if (step.flags & PerFlag.AlwaysAligned || (size > 0 && step.flags & PerFlag.Aligned)) align();
  if (step.kind == PerStep.Bits) writeByte((0 - size) & 7);
  if (step.kind != PerStep.Text) return copyBits(size * step.unit);
  if (!hasRoom(size)) return;
  for (let left = size; left > 0; left--) {
    const sent = <u32>read(step.unit);
    if (step.partCount == 0) writeByte(sent);
    else if (sent < step.partCount) writeByte(<u32>partAt(step, sent).value);
    else giveUp();
  }
}

function readList(step: Step, count: u32, depth: u32): void {
  const element = partAt(step, 0).step;
  for (let left = count; left > 0 && !state.failed; left--) {
    const before = state.position;
    walk(element, depth + 1);
    if (state.position == before) giveUp();
  }
}

function readSequence(step: Step, isExtended: bool, depth: u32): void {
  const key = KEYS + 8 * <usize>step.slot;
  const hasKey = step.slot != NO_SLOT;
  const outerKey = hasKey ? load<i64>(key) : NO_KEY;
  if (hasKey) store<i64>(key, NO_KEY);

  let flag = skip(step.unit);
  for (let index: u32 = 0; index < step.rootCount && !state.failed; index++) {
    const part = partAt(step, index);
    const start = state.to;
    if (!part.optional || bitAt(flag++)) {
      const inner = part.step;
      if (inner.isPlainNumber) readPlainNumber(inner);
      else walk(inner, depth + 1);
      if (part.isKey) store<i64>(key, keyAt(start));
    } else if (part.fallbackBytes) writeBytes(part.fallback, part.fallbackBytes);
  }
  if (isExtended || step.partCount > step.rootCount) readAdditions(step, isExtended, depth);
  if (hasKey) store<i64>(key, outerKey);
}

/** Most members are these, and a call would cost more than they do. */
function readPlainNumber(step: Step): void {
  const offset = state.aligned ? readBounded(step.most, step.width) : read(step.width);
  if (offset > step.most) giveUp();
  if (hasRoom(0)) writeTaggedInteger(<u32>step.tag, step.low + <i64>offset);
}

function readAdditions(step: Step, isExtended: bool, depth: u32): void {
  const count = isExtended ? <u32>read(7) + 1 : 0;
  if (count > 64) giveUp();
  const flags = skip(count);
  const known = step.partCount - step.rootCount;
  for (let index: u32 = 0; index < max(count, known) && !state.failed; index++) {
    const isPresent = index < count && bitAt(flags + index);
    const part = partAt(step, step.rootCount + index);
    if (index >= known) {
      if (isPresent) giveUp();
    } else if (isPresent) walk(part.step, depth + 1);
    else if (part.fallbackBytes) writeBytes(part.fallback, part.fallbackBytes);
  }
}

function readWrapped(inner: Step, depth: u32): void {
  const size = readLength();
  const start = skip(8 * size);
  if (state.failed) return;
  const after = state.position;
  const outerEnd = state.end;
  state.position = start;
  state.end = after;
  walk(inner, depth + 1);
  if (max<u32>(1, (state.position - start + 7) >> 3) != size) giveUp();
  state.end = outerEnd;
  state.position = after;
}

/** The contents of the value that was just written at `start`, with their length in the top byte. */
function keyAt(start: usize): i64 {
  const size = <u32>load<u8>(start, 1);
  const isShortPrimitive = (load<u8>(start) & 0x3f) < 0x1f && size <= <u32>MAX_KEY_BYTES;
  if (!isShortPrimitive) giveUp();
  return (load<i64>(start, 2) & (((<i64>1) << (8 * size)) - 1)) | ((<i64>size) << 56);
}

function selectedPart(step: Step): Part {
  const key = load<i64>(KEYS + 8 * <usize>step.slot);
  let index: u32 = 0;
  while (index < step.partCount - 1 && partAt(step, index).value != key) index++;
  return partAt(step, index);
}
