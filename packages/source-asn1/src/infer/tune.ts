import { isValid, type Host } from "@headrace/core";

import { Decoder } from "../decode/decoder.js";
import type { Rows } from "../framing/record-path.js";
import type { IntegerWidth } from "../mapping/leaves.js";
import type { Mapper, Mapping, Shape } from "../mapping/shape.js";
import type { Asn1Options } from "../options.js";
import { readInteger } from "../values/standard.js";
import { sampleBlocks, type SampleRequest } from "./sample.js";

export interface Tuning extends Pick<Mapping, "widths" | "undecoded"> {
  /** Whether any record in the sample starts as its type should. */
  readonly anyFits: boolean;
}

/** Decodes a sample, to find the INTEGERs that need wider columns and the telecom types that are not what they seem. */
export async function tuneMapping(
  mapper: Mapper,
  { plan, row }: Rows,
  request: SampleRequest & { readonly options: Asn1Options },
  host: Host,
): Promise<Tuning> {
  const decoder = new Decoder(mapper);
  const program = decoder.compile(mapper.shape(row), undefined, plan.looseTags);
  const widths = new Map<string, IntegerWidth>();
  // For each guessed leaf, its valid values less its invalid ones.
  const balances = new Map<string, number>();
  const weigh = ({ guessed, path }: Shape, change: number): unknown =>
    guessed && balances.set(path, (balances.get(path) ?? 0) + change);
  let fitting = 0;

  for await (const { block, count } of sampleBlocks(request, plan, request.options.maxRecords || 1, host)) {
    fitting += count;
    decoder.decode(program, block.bytes, Int32Array.from(block.bounds()).subarray(0, 2 * count), {
      found({ kind, shape, bytes, ofRecord }) {
        if (kind === "unknown" && ofRecord) fitting--;
        if (kind === "invalid") weigh(shape, -2);
        if (kind !== "tooWide" || widths.get(shape.path) === "text") return;
        const value = readInteger(Buffer.from(bytes));
        widths.set(shape.path, value !== undefined && BigInt.asIntN(64, value) === value ? "long" : "text");
      },
      collected(shape, raw) {
        let present = 0;
        for (let index = 0; shape.guessed && index < raw.length; index++) if (isValid(raw, index)) present++;
        weigh(shape, present);
      },
    });
  }
  return {
    widths: Object.fromEntries(widths),
    undecoded: [...balances].filter(([, balance]) => balance < 0).map(([path]) => path),
    anyFits: fitting > 0,
  };
}
