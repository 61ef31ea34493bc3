// How well the first records fit a model.
import { HeadraceError, type Host } from "@headrace/core";
import { Decoder } from "../decode/decoder.js";
import { locateRows } from "../framing/record-path.js";
import { frameRecords } from "../framing/records.js";
import { Mapper } from "../mapping/shape.js";
import type { Model } from "../model.js";
import { PerSource } from "../transcode/per-source.js";
import { recordSource } from "../transcode/source.js";
import type { SampleRequest } from "./sample.js";

export const TRIAL_RECORDS = 20;
export const OTHER_RULES = "If the data is PER, set encodingRules to uper or aper.";

/** These say nothing against a type. */
const HARMLESS = new Set(["tooWide", "rounded", "doubtful"]);

/** Takes records in BER. */
export function countFaults(given: Model, records: readonly Buffer[]): number {
  const model = { ...given, contents: given.contents?.map(() => ({ slot: 0, alternatives: [], entries: {} })) };
  const mapper = new Mapper(model, { camelCase: false, telecom: false, maxDepth: 3, widths: {}, undecoded: [] });
  const decoder = new Decoder(mapper);
  let at = 0;
  let faults = 0;
  const bounds = Int32Array.from(records.flatMap(({ length }) => [at, (at += length)]));
  decoder.decode(decoder.compile(mapper.shape(model.root)), Buffer.concat(records), bounds, {
    found: ({ kind }) => (faults += HARMLESS.has(kind) ? 0 : 1),
  });
  return faults;
}

/**
 * The share of the first records that PER or XER reads without a remark. Damage makes it none.
 * A record that needs to be taken as padded counts `paddingCost` less.
 */
export async function shareRead(
  build: () => Model,
  { inputs, options }: SampleRequest & { readonly options: { readonly recordPath?: string } },
  host: Host,
  paddingCost = 0,
): Promise<number> {
  try {
    const model = build();
    const { plan, row } = locateRows(model, options.recordPath);
    for await (const input of inputs()) {
      const verdicts: boolean[] = [];
      let padded = 0;
      for await (const block of frameRecords(input, { plan, model }, options, host)) {
        if (block.damage !== undefined) return 0;
        const bounds = Int32Array.from(block.bounds()).subarray(0, 2 * TRIAL_RECORDS);
        const source = recordSource(model, row, options);
        for (const { remarks } of source.pieces(block.bytes, bounds, 1)) verdicts.push(remarks.length === 0);
        if (source instanceof PerSource) padded += source.paddedCount;
        if (verdicts.length >= TRIAL_RECORDS) break;
      }
      if (verdicts.length > 0) return (verdicts.filter(Boolean).length - paddingCost * padded) / verdicts.length;
    }
    return 0;
  } catch (error) {
    const isMisfit = error instanceof HeadraceError && /^(INVALID_|LIMIT_|CORRUPT_)/.test(error.code);
    if (isMisfit) return 0;
    throw error;
  }
}
