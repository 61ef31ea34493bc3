// Works out how the records of a file lie in it, from the options and from its first bytes.
import { HeadraceError, type FileInput } from "@headrace/core";
import { checkValue } from "../ber.js";
import type { Model } from "../model.js";
import { USUAL_LENGTH_BYTES } from "../options.js";
import { PerSource } from "../transcode/per-source.js";
import * as cutters from "./cutters.js";
import { isFiller, ts32297Start } from "./detect.js";
import { decodeDigits, guessDigits, hasOffsets, headText, linesOf, roughlyDecoded, type Digits } from "./digits.js";
import type { FramingOptions, RecordPlan } from "./plan.js";
import { armourOf, tellsBer } from "./stream.js";
import { declaredEncoding, firstElements, type XmlLayout } from "./xml-records.js";

/** What a guess goes by. */
const TRIAL_RECORDS = 20;
const HEAD_BYTES = 64 << 10;

/** Plain JSON. */
export type Layout =
  /** BER that is cut by its own lengths. */
  | { readonly kind: "ber" }
  | { readonly kind: "lines"; readonly digits: Digits }
  | ({ readonly kind: "xml" } & XmlLayout)
  | Messages;

export interface Messages {
  readonly kind: "concatenated" | "length-prefixed" | "fixed" | "single" | "ts32297";
  /** Where the first record starts. */
  readonly start: number;
  readonly lengthBytes?: number;
  /** Set if the whole file is one run of digits. */
  readonly digits?: Digits;
}

/** What the framing knows of the records. PER and XER need the model. */
export interface Subject {
  readonly plan: RecordPlan;
  readonly model?: Model;
}

export async function chooseLayout(input: FileInput, subject: Subject, options: FramingOptions): Promise<Layout> {
  const { framing, encodingRules = "ber", fileHeaderBytes: start, lengthBytes = USUAL_LENGTH_BYTES } = options;
  const isBer = encodingRules === "ber";
  if (isBer && (input.records || subject.plan.path.length > 0)) return { kind: "ber" };
  if (subject.plan.elements) return xmlLayout(Buffer.from(await input.head()), subject);
  if (framing === "length-prefixed" || framing === "fixed" || framing === "single")
    return { kind: framing, start, lengthBytes };
  if (isBer && !["auto", "hex", "base64"].includes(framing)) return { kind: "ber" };

  const head = Buffer.from(await input.head(isBer ? (bytes) => tellsBer(bytes, options, false) : undefined));
  if ((framing === "auto" || framing === "hex") && hasOffsets(head)) {
    const message =
      "this is a hex dump with offsets. Turn it into bytes first, as xxd -r does, or keep only its digits.";
    throw new HeadraceError("CORRUPT_FILE", message, { place: { file: input.file } });
  }
  if (isBer) return berLayout(head, options);
  if (framing === "hex" || framing === "base64") return digitLayout(head, framing, subject, options);
  const asText = framing === "auto" ? textLayout(head, input, subject, options) : undefined;
  if (asText) return asText;

  const cdrStart = ts32297Start(head.subarray(start));
  const cdrs: Messages | undefined = cdrStart === undefined ? undefined : { kind: "ts32297", start: start + cdrStart };
  if (framing === "ts32297") {
    if (cdrs) return cdrs;
    const message = "it does not start with a TS 32.297 file header. Leave out framing, or set another.";
    throw new HeadraceError("CORRUPT_FILE", message, { place: { file: input.file } });
  }
  const prefixed = [4, 2].map((size): Messages => ({ kind: "length-prefixed", start, lengthBytes: size }));
  const guesses = framing === "auto" ? [...(cdrs ? [cdrs] : []), ...prefixed] : [];
  const guess = guesses.find((layout) => fitsHead(head, layout, subject, options));
  return guess ?? (encodingRules === "xer" ? xmlLayout(head, subject) : { kind: "concatenated", start });
}

export function cutterOf({ kind, lengthBytes }: Messages, subject: Subject, options: FramingOptions): cutters.Cutter {
  switch (kind) {
    case "length-prefixed":
      return cutters.lengthPrefixed(lengthBytes!, options);
    case "ts32297":
      return cutters.ts32297;
    case "concatenated":
      return cutters.concatenated(measurerOf(subject, options), options);
    default:
      return cutters[kind](options);
  }
}

function berLayout(head: Buffer, options: FramingOptions): Layout {
  const digits = armourOf(head, options);
  const isWhole = (bytes: Buffer): boolean => checkValue(bytes, 0, bytes.length) === bytes.length;
  return digits && digits !== "pem" && hasOneToLine(head, digits, isWhole, options)
    ? { kind: "lines", digits }
    : { kind: "ber" };
}

/** Any bytes can pass for PER, so text must not be taken for them. But a short message may look like base64. */
function textLayout(head: Buffer, { file }: FileInput, subject: Subject, options: FramingOptions): Layout | undefined {
  const digits = guessDigits(head);
  if (options.encodingRules === "xer") return digits && digitLayout(head, digits, subject, options);
  const isLines = head.at(-1) === 0x0a || head.length >= HEAD_BYTES;
  const fits = (bytes: Buffer): boolean =>
    fitsHead(bytes, { kind: "concatenated", start: 0 }, subject, options, Infinity);
  const isChance = digits === "base64" && !isLines && fits(head) && !fits(roughlyDecoded(headText(head), digits));
  if (digits && !isChance) return digitLayout(head, digits, subject, options);
  if (!isLines || !/^[ -~][\t-\r -~]{7,}$/.test(headText(head))) return undefined;
  const message = `this is text, but not hex or base64. If it is XML, set encodingRules=xer. If it is PER, set framing=concatenated.`;
  throw new HeadraceError("CORRUPT_FILE", message, { place: { file } });
}

/** Lines count as messages unless the digits make sense only when they are run together. */
function digitLayout(head: Buffer, digits: Digits, subject: Subject, options: FramingOptions): Layout {
  const lines: Layout = { kind: "lines", digits };
  if (options.encodingRules === "xer" || hasOneToLine(head, digits, wholeTest(subject, options), options)) return lines;
  const joined: Messages = { kind: "concatenated", start: options.fileHeaderBytes, digits };
  const bytes = roughlyDecoded(headText(head), digits);
  const isOneLine = linesOf(headText(head)).length === 1;
  return isOneLine || fitsHead(bytes, joined, subject, options, Infinity, head.length >= HEAD_BYTES) ? joined : lines;
}

function hasOneToLine(
  head: Buffer,
  digits: Digits,
  isWhole: (bytes: Buffer) => boolean,
  options: FramingOptions,
): boolean {
  const lines = linesOf(headText(head)).slice(0, TRIAL_RECORDS);
  const messages = lines.map((line) => decodeDigits(line, digits)?.subarray(options.recordHeaderBytes));
  return (
    options.fileHeaderBytes === 0 && 2 * messages.filter((bytes) => bytes && isWhole(bytes)).length >= lines.length
  );
}

/** Whether the first messages are all whole when they are cut in this way. */
function fitsHead(
  head: Buffer,
  layout: Messages,
  subject: Subject,
  options: FramingOptions,
  most = TRIAL_RECORDS,
  isPartial = head.length >= HEAD_BYTES,
): boolean {
  const cut = cutterOf(layout, subject, options);
  const isWhole = wholeTest(subject, options);
  let count = 0;
  for (let at = layout.start; at < head.length && count < most; count++) {
    const found = cut(head, at, false);
    // Lengths that fit once are evidence enough, even if the file is cut later.
    if (found.kind === "short") return count > 0 && (isPartial || layout.kind !== "concatenated");
    if (found.kind === "damage" || !isWhole(head.subarray(found.start, found.end)))
      return count > 2 && layout.kind !== "concatenated";
    at = found.next;
  }
  return count > 0 || layout.kind === "ts32297";
}

function wholeTest(subject: Subject, options: FramingOptions): (bytes: Buffer) => boolean {
  if (options.encodingRules === "xer") return (bytes) => /^\s*<[^]*>\s*$/.test(bytes.toString("latin1"));
  const per = measurerOf(subject, options);
  return (bytes) => {
    const found = per.measure(bytes, 0);
    return found.kind === "whole" && bytes.subarray(found.end).every(isFiller);
  };
}

const measurers = new WeakMap<Model, Partial<Record<string, PerSource>>>();

export function measurerOf({ model }: Subject, { encodingRules }: FramingOptions): PerSource {
  if (!measurers.has(model!)) measurers.set(model!, {});
  return (measurers.get(model!)![encodingRules!] ??= new PerSource(model!, model!.root, encodingRules === "aper"));
}

/** Records often stand in an element that the schema does not know, since XML wants one around them all. */
function xmlLayout(head: Buffer, { model, plan }: Subject): Layout {
  const encoding = declaredEncoding(headText(head));
  if (plan.elements) return { kind: "xml", wrappers: plan.elements, nests: true, encoding };
  const { root, definitions, contents = [] } = model!;
  const [first, second] = firstElements(headText(head));
  const isWrapped = !root.names.includes(first) && root.names.includes(second);
  const named = [
    ...definitions.flatMap((definition) => (definition.kind === "list" ? [definition.element] : [])),
    ...contents.flatMap((held) => ("only" in held ? [held.only] : held.alternatives.map(({ use }) => use))),
  ];
  return {
    kind: "xml",
    wrappers: isWrapped ? [first] : [],
    encoding,
    nests: named.some(({ names }) => root.names.includes(names[0])),
  };
}
