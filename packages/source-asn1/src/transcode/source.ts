import type { Member, Model, Use } from "../model.js";
import type { Asn1Options } from "../options.js";
import { ColumnModel, isChanged } from "./column-model.js";
import { OpenTypeMarker } from "./open-types.js";
import { PerSource } from "./per-source.js";
import type { Piece, RecordSource } from "./transcoder.js";
import { XerTranscoder } from "./xer.js";

/** BER that the kernel can read as it is. */
const UNCHANGED: RecordSource = {
  *pieces(bytes, bounds, maxRows): Generator<Piece> {
    for (let first = 0; 2 * first < bounds.length; first += maxRows)
      yield { first, bytes, bounds: bounds.subarray(2 * first, 2 * (first + maxRows)), remarks: [] };
  },
};

/** What gives the kernel its records, when they are values of `row`. */
export function recordSource(
  model: Model,
  row: Use,
  { encodingRules: rules = "ber", recordPath }: Pick<Asn1Options, "encodingRules" | "recordPath">,
): RecordSource {
  if (rules === "xer") return new XerTranscoder(model, row, recordPath !== undefined);
  if (rules !== "ber") return new PerSource(model, row, rules === "aper");
  return isChanged(model, row) ? new OpenTypeMarker(model, row) : UNCHANGED;
}

export function columnModelOf(model: Model): ColumnModel {
  const markDefault = ({ use, default: hex }: Member): string | undefined => {
    if (hex === undefined || !isChanged(model, use)) return hex;
    const encoding = Buffer.from(hex, "hex");
    const [{ bytes }] = new OpenTypeMarker(model, use).pieces(encoding, Int32Array.of(0, encoding.length), 1);
    return Buffer.from(bytes).toString("hex") || undefined;
  };
  return new ColumnModel(model, markDefault);
}
