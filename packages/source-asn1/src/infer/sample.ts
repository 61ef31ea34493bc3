import {
  HeadraceError,
  recordBytes,
  recordCount,
  type Host,
  type InferRequest,
  type RecordBlock,
} from "@headrace/core";
import { Header } from "../ber.js";
import { Judge } from "../framing/judge.js";
import type { Subject } from "../framing/layout.js";
import { NO_SCHEMA, type FramingOptions } from "../framing/plan.js";
import { frameRecords } from "../framing/records.js";
import { openBer } from "../framing/stream.js";

export type SampleRequest = Pick<InferRequest<FramingOptions>, "inputs" | "options">;

/** A sample of a fixed number of records also ends after this many bytes. */
const MAX_SAMPLE_BYTES = 16 << 20;

/** Some whole records, whose bytes are valid until the next is asked for. */
export interface SampleBlock {
  readonly block: RecordBlock;
  readonly count: number;
}

/** The first `limit` records of the files; a negative limit is all. Damage is passed over. */
export async function* sampleBlocks(
  { inputs, options }: SampleRequest,
  subject: Subject,
  limit: number,
  host: Host,
): AsyncGenerator<SampleBlock> {
  let [records, bytes] = limit < 0 ? [Infinity, Infinity] : [limit, MAX_SAMPLE_BYTES];
  for await (const input of inputs()) {
    for await (const block of frameRecords(input, subject, options, host)) {
      const count = block.damage === undefined ? Math.min(records, recordCount(block)) : 0;
      if (count > 0) yield { block, count };
      if ((records -= count) <= 0 || (bytes -= block.bytes.length) <= 0) return;
    }
  }
}

export async function sampleRecords(request: SampleRequest, limit: number, host: Host): Promise<Buffer[]> {
  const records: Buffer[] = [];
  for await (const { block, count } of sampleBlocks(request, { plan: NO_SCHEMA }, limit, host)) {
    for (let record = 0; record < count; record++) records.push(Buffer.from(recordBytes(block, record)));
  }
  return records;
}

/** As `sampleRecords`, but a record that is too long to hold, as a wrapper may be, gives none. */
export async function smallRecords(request: SampleRequest, limit: number, host: Host): Promise<Buffer[]> {
  try {
    return await sampleRecords(request, limit, host);
  } catch (error) {
    if (error instanceof HeadraceError && error.code === "LIMIT_EXCEEDED") return [];
    throw error;
  }
}

/** The tag of the first value in the files, or -1 if they start with something else. */
export async function firstTag(
  { inputs, options }: SampleRequest,
  host: Host,
): Promise<{ readonly file: string; readonly tag: number } | undefined> {
  for await (const input of inputs()) {
    const { window, position, options: asBer } = await openBer(input, options, host, true);
    try {
      if (!input.stream) await window.fill(1 << 16);
      const judge = new Judge(NO_SCHEMA, position, asBer);
      const view = { bytes: window.bytes, atEnd: window.atEnd, limit: Infinity, inList: false };
      const at = judge.skipFiller(view, 0);
      const header = new Header();
      if (at < window.length)
        return {
          file: input.file,
          tag: header.read(view.bytes, at + judge.prefixBytes(view, at)) < 0 ? -1 : header.tag,
        };
    } finally {
      await window.close();
    }
  }
  return undefined;
}

/** The first file that is not empty, and its first bytes. */
export async function firstHead({
  inputs,
}: SampleRequest): Promise<{ readonly file: string; readonly head: Uint8Array } | undefined> {
  for await (const input of inputs()) {
    const head = await input.head((bytes) => bytes.length > 0);
    if (head.length > 0) return { file: input.file, head };
  }
  return undefined;
}
