import { isValid, type Host } from "@headrace/core";

import { Decoder, type Observer } from "../decode/decoder.js";
import type { Rows } from "../framing/record-path.js";
import type { IntegerWidth } from "../mapping/leaves.js";
import type { Mapper, Mapping, Shape } from "../mapping/shape.js";
import type { Model } from "../model.js";
import type { Asn1Options } from "../options.js";
import { recordSource } from "../transcode/source.js";
import { piecesOf } from "../transcode/transcoder.js";
import { sampleBlocks, type SampleRequest } from "./sample.js";

export interface Tuning extends Pick<Mapping, "widths" | "undecoded"> {
  /** Whether any record in the sample starts as its type should. */
  readonly anyFits: boolean;
  /** Why the first record that could not be read at all could not. */
  readonly firstFault?: string;
}

/** Decodes a sample, to find the INTEGERs that need wider columns and the telecom types that are not what they seem. */
export async function tuneMapping(
  mapper: Mapper,
  model: Model,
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
  let firstFault: string | undefined;
  const observer: Observer = {
    found({ kind, shape, bytes, ofRecord }) {
      if (kind === "unknown" && ofRecord) fitting--;
      if (kind === "invalid") weigh(shape, -2);
      if (kind !== "tooWide" || widths.get(shape.path) === "text" || shape.leaf?.by !== "value") return;
      const value = shape.leaf.read(Buffer.from(bytes)) as bigint | undefined;
      widths.set(shape.path, value !== undefined && BigInt.asIntN(64, value) === value ? "long" : "text");
    },
    collected(shape, raw) {
      let present = 0;
      for (let index = 0; shape.guessed && index < raw.length; index++) if (isValid(raw, index)) present++;
      weigh(shape, present);
    },
  };

  const { options } = request;
  const source = recordSource(model, row, options);
  for await (const { block, count } of sampleBlocks(request, { plan, model }, options.maxRecords || 1, host)) {
    fitting += count;
    for (const piece of piecesOf(source, block, count, count)) {
      const broken = piece.remarks.filter(({ kind }) => kind === "broken");
      fitting -= broken.length;
      firstFault ??= broken[0]?.message;
      decoder.decode(program, piece.bytes, piece.bounds, observer);
    }
  }
  return {
    widths: Object.fromEntries(widths),
    undecoded: [...balances].filter(([, balance]) => balance < 0).map(([path]) => path),
    anyFits: fitting > 0,
    firstFault,
  };
}
