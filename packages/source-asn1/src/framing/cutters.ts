// The ways to find where one message of a binary file ends and the next starts.
import { hop } from "../ber.js";
import type { PerTranscoder } from "../transcode/per.js";
import { cdrHeaderBytes, isFiller } from "./detect.js";
import type { FramingOptions } from "./plan.js";

export type Cut =
  /** The next one, with whatever precedes it, starts at `next`. */
  | { readonly kind: "record"; readonly start: number; readonly end: number; readonly next: number }
  /** `cause` is for the case that the file has no more. */
  | { readonly kind: "short"; readonly cause: string }
  /** No record stands before `next`, which is Infinity if none can be found again. */
  | { readonly kind: "damage"; readonly next: number; readonly cause: string };

export type Cutter = (bytes: Buffer, at: number, atEnd: boolean) => Cut;

const CUT_OFF: Cut = { kind: "short", cause: "a record's length runs past the end of the file" };

export function lengthPrefixed(lengthBytes: number, { recordHeaderBytes, maxRecordBytes }: FramingOptions): Cutter {
  return (bytes, at) => {
    const start = at + recordHeaderBytes + lengthBytes;
    if (start > bytes.length) return CUT_OFF;
    const length = bytes.readUIntBE(start - lengthBytes, lengthBytes);
    if (length === 0) return { kind: "damage", next: start, cause: "a record's length is zero" };
    if (length <= maxRecordBytes) return recordOf(bytes, start, start + length);
    const cause = `a record's length is ${length}, which is over maxRecordBytes, so no later record can be found`;
    return { kind: "damage", next: Infinity, cause };
  };
}

export const ts32297: Cutter = (bytes, at) => {
  const start = at + cdrHeaderBytes(bytes, at);
  return start > bytes.length ? CUT_OFF : recordOf(bytes, start, start + bytes.readUInt16BE(at));
};

/** In BER the filler after a record is cut off here. PER finds its own end. */
export function fixed({ recordBytes, recordHeaderBytes, encodingRules = "ber" }: FramingOptions): Cutter {
  return (bytes, at) => {
    const start = at + recordHeaderBytes;
    const next = at + recordBytes!;
    if (next > bytes.length) return { kind: "short", cause: "the last record is shorter than recordBytes" };
    let end = encodingRules === "ber" ? hop(bytes, start) : next;
    if (end < 0 || end > next || !bytes.subarray(end, next).every(isFiller)) end = next;
    while (encodingRules === "xer" && end > start && isFiller(bytes[end - 1])) end--;
    return { kind: "record", start, end, next };
  };
}

export function single({ recordHeaderBytes }: FramingOptions): Cutter {
  return (bytes, at, atEnd) =>
    atEnd && at + recordHeaderBytes < bytes.length
      ? recordOf(bytes, at + recordHeaderBytes, bytes.length)
      : { kind: "short", cause: "the file ends within its header" };
}

/** PER has neither lengths nor tags, so a message ends where its decoding does, and damage hides all later ones. */
export function concatenated(per: PerTranscoder, { recordHeaderBytes }: FramingOptions): Cutter {
  return (bytes, at) => {
    const start = at + recordHeaderBytes;
    const found = per.measure(bytes, start);
    if (found.kind === "whole") return recordOf(bytes, start, found.end);
    if (found.kind === "short") return { kind: "short", cause: found.cause };
    return { kind: "damage", next: Infinity, cause: `${found.cause}, so no later record can be found` };
  };
}

function recordOf(bytes: Buffer, start: number, end: number): Cut {
  return end > bytes.length ? CUT_OFF : { kind: "record", start, end, next: end };
}
