import {
  evenSplits,
  lineBlocks,
  type FileInput,
  type Host,
  type LineRules,
  type RecordBlock,
  type Split,
} from "@headrace/core/plugin";
import { Ends } from "./constants.js";
import { countedBlocks, isCounted, startsWithCountedRecord, startsWithPartOfCounted } from "./counted.js";
import { recordBounds, startsRecord } from "./finder.js";
import type { Settings } from "./options.js";

type Framing = Ends | "counted";

export interface LogBlock extends RecordBlock {
  /** Set while nobody has needed the bounds. The kernel then finds the records by this rule, as it decodes them. */
  readonly unframed?: Ends;
  /** When the block's file last changed. */
  readonly modified?: number;
}

/** How many of a file's first lines tell whether zero bytes end its records. */
const DECIDING_LINES = 200;

export async function* logSplits(input: FileInput, size: number, settings: Settings): AsyncGenerator<Split> {
  const framing = await framingOf(input, settings);
  if (framing === "counted") yield { start: 0 };
  else for (const split of evenSplits(input.size!, size)) yield { ...split, context: framing };
}

export async function* logBlocks(input: FileInput, settings: Settings, host: Host): AsyncGenerator<LogBlock> {
  if (input.records) return yield* input.records;
  const framing = (input.context as Framing | undefined) ?? (await framingOf(input, settings));
  const { modified } = input;
  if (framing === "counted") {
    for await (const block of countedBlocks(input, settings, host)) yield logBlock(block, modified, undefined);
    return;
  }

  const { syntax } = settings.dialect;
  let isFramed = false;
  const rules: LineRules = {
    multiLine: framing >= Ends.MultiLine,
    zeroEnds: framing === Ends.Zeros,
    startsRecord: (opening, after) =>
      (after === 0 && framing === Ends.Zeros) || (framing !== Ends.Lines && startsRecord(syntax, opening)),
    bounds(bytes) {
      isFramed = true;
      return recordBounds(syntax, framing, bytes);
    },
  };
  for await (const block of lineBlocks(input, settings, host, rules)) {
    yield logBlock(block, modified, isFramed ? undefined : framing);
    isFramed = false;
  }
}

/** Spreading a block would make V8 a new hidden class for each, which only a full collection frees. */
function logBlock(block: RecordBlock, modified: number | undefined, unframed: Ends | undefined): LogBlock {
  const { bytes, bounds, offsetOf, lineOf, damage } = block;
  return { bytes, bounds, offsetOf, lineOf, damage, modified, unframed };
}

async function framingOf(input: FileInput, settings: Settings): Promise<Framing> {
  const { framing, multiLine } = settings;
  if (framing === "octet-counted") return "counted";
  if (framing === "lines") return multiLine ? Ends.MultiLine : Ends.Lines;
  const head = inUtf8(await input.head((start) => tellsFraming(inUtf8(start), settings)));
  if (isCounted(head, settings) || (input.stream && startsWithCountedRecord(head, settings))) return "counted";
  if (multiLine !== undefined) return multiLine ? Ends.MultiLine : Ends.Any;
  return endsRecordsWithZeros(head, settings) ? Ends.Zeros : Ends.Any;
}

/** Whether a stream's first record has come whole. */
function tellsFraming(head: Buffer, settings: Settings): boolean {
  if (startsWithCountedRecord(head, settings)) return true;
  return !startsWithPartOfCounted(head) && /[^\0\r\n][\0\r\n]/.test(head.toString("latin1"));
}

/** UTF-16 is converted. Code pages have the bytes of ASCII, which are all that matters here. */
function inUtf8(head: Uint8Array): Buffer {
  const bytes = Buffer.from(head.buffer, head.byteOffset, head.length);
  const isLittle = bytes.length > 5 && bytes[3] === 0 && bytes[5] === 0 && bytes[2] !== 0 && bytes[4] !== 0;
  const isBig = bytes.length > 5 && bytes[2] === 0 && bytes[4] === 0 && bytes[3] !== 0 && bytes[5] !== 0;
  if (!isLittle && !isBig) return bytes;
  const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  return Buffer.from((isBig ? units.swap16() : units).toString("utf16le"));
}

/** A sender ends its records with zero bytes so that they may hold line breaks. A run of zeros is damage. */
function endsRecordsWithZeros(head: Buffer, { dialect }: Settings): boolean {
  if (!head.includes(0)) return false;
  let afterZero = head.at(-1) === 0 && head.at(-2) !== 0 ? 1 : 0;
  let afterBreak = 0;
  let lines = 0;
  for (const { 0: line, index } of head.toString("latin1").matchAll(/(?<=[\0\r\n])[^\0\r\n]+/g)) {
    if (++lines > DECIDING_LINES) break;
    if (!startsRecord(dialect.syntax, head.subarray(index, index + line.length))) continue;
    if (head[index - 1] !== 0) afterBreak++;
    else if (head[index - 2] !== 0) afterZero++;
  }
  return afterZero > afterBreak;
}
