// The records of a file, in any encoding and framing.
import {
  ByteWindow,
  evenSplits,
  HeadraceError,
  recordCount,
  type FileInput,
  type Host,
  type RecordBlock,
  type Split,
} from "@headrace/core";
import { berBlocks, berSplits } from "./blocks.js";
import { digitLines } from "./digit-lines.js";
import { digitStream } from "./digits.js";
import { chooseLayout, cutterOf, measurerOf, type Layout, type Subject } from "./layout.js";
import { cutMessages } from "./messages.js";
import type { FramingOptions } from "./plan.js";
import { xmlRecords } from "./xml-records.js";

/** What a split knows, unless it is one of plain BER. */
interface Context {
  readonly layout?: Layout;
}

export async function* frameRecords(
  input: FileInput,
  subject: Subject,
  options: FramingOptions,
  host: Host,
): AsyncGenerator<RecordBlock> {
  if (input.records && (options.encodingRules ?? "ber") !== "ber") return yield* input.records;
  const context = input.context as Context | undefined;
  const layout = context ? (context.layout ?? { kind: "ber" }) : await chooseLayout(input, subject, options);
  yield* blocksOf(input, layout, subject, options, host);
}

/** Cuts a file wherever each part then gives exactly the rows of a serial read. */
export async function* splitRecords(
  input: FileInput,
  size: number,
  subject: Subject,
  options: FramingOptions,
  host: Host,
): AsyncGenerator<Split> {
  const layout = await chooseLayout(input, subject, options);
  const context: Context = { layout };
  if (layout.kind === "ber") return yield* berSplits(input, size, subject.plan, options, host);
  const isText = layout.kind === "lines" || layout.kind === "xml";
  // Offsets in converted text are not those of its file.
  const encoding = options.encoding ?? (layout.kind === "xml" ? layout.encoding : undefined);
  const isConverted = isText && (encoding !== undefined || (await input.head()).includes(0));
  if (isConverted || layout.kind === "concatenated" || layout.kind === "single") return yield { start: 0, context };
  if (layout.kind === "lines") {
    for (const split of evenSplits(input.size!, size)) yield { ...split, context };
    return;
  }
  const starts =
    layout.kind === "fixed"
      ? fixedStarts(layout.start, options.recordBytes! * Math.ceil(size / options.recordBytes!), input.size!)
      : recordStarts(blocksOf(input, layout, subject, options, host), size);
  let start = 0;
  for await (const end of starts) {
    yield { start, end, context };
    start = end;
  }
  yield { start, context };
}

async function* blocksOf(
  input: FileInput,
  layout: Layout,
  subject: Subject,
  options: FramingOptions,
  host: Host,
): AsyncGenerator<RecordBlock> {
  if (layout.kind === "ber") return yield* berBlocks(input, subject.plan, options, host);
  if (layout.kind === "lines") return yield* digitLines(input, layout.digits, options, host);
  if (layout.kind === "xml") return yield* xmlRecords(input, layout, options, host);
  const chunks = layout.digits ? digitStream(input, layout.digits, options, host) : input.read();
  const window = new ByteWindow(chunks, input.start);
  try {
    await window.fill(1);
    if (input.start === 0 && window.length > 0 && !(await window.skip(layout.start)))
      throw new HeadraceError("CORRUPT_FILE", "the file ends within its header.", { place: { file: input.file } });
    const per = layout.kind === "concatenated" ? measurerOf(subject, options) : undefined;
    yield* cutMessages(window, input, cutterOf(layout, subject, options), options, per);
  } finally {
    await window.close();
  }
}

function* fixedStarts(first: number, step: number, fileSize: number): Generator<number> {
  for (let start = first + step; start < fileSize; start += step) yield start;
}

/** The starts of records that lie `size` or more apart. */
async function* recordStarts(blocks: AsyncIterable<RecordBlock>, size: number): AsyncGenerator<number> {
  let last = 0;
  try {
    for await (const block of blocks) {
      for (let record = 0; block.damage === undefined && record < recordCount(block); record++) {
        if (block.offsetOf(record) - last >= size) yield (last = block.offsetOf(record));
      }
    }
  } catch (error) {
    // The last split's task meets the same fault, after the rows before it.
    if (!(error instanceof HeadraceError) || error.code !== "LIMIT_EXCEEDED") throw error;
  }
}
