import { RowTooWide } from "../columns/size.js";
import type { Host } from "../plugin/contracts.js";
import { explained, HeadraceError, messageOf } from "../support/errors.js";
import { customBlockDecoder, loadDecoder } from "./custom-decoder.js";
import { DecoderFailure } from "./decode-records.js";
import type { BlockDecoder, FileFormat } from "./format.js";
import type { Provenance } from "./notes.js";
import { fileOf, placeOf } from "./origin.js";
import { formatScan, type FileState, type RecordScan } from "./state.js";

/** The user's decoder, or else the format's. */
export async function openDecoder(format: FileFormat, scan: RecordScan, host: Host): Promise<BlockDecoder> {
  const { decoder: custom } = scan.state;
  if (custom === undefined) return format.createDecoder(formatScan(scan), host);
  return customBlockDecoder(await loadDecoder(custom, host), formatScan(scan));
}

/** Says whose code threw an exception, and where in the input. */
export function decodingError(
  error: unknown,
  format: FileFormat,
  { decoder: custom, options }: FileState,
  { source, first }: Pick<Provenance, "source" | "first">,
): HeadraceError {
  const culprit = custom === undefined ? `the format "${format.name}"` : `the custom decoder ${options.customDecoder}`;
  if (!(error instanceof DecoderFailure))
    return explained(error, "PLUGIN_FAILED", `${culprit} failed`, { file: fileOf(source, first) });
  const { cause, record } = error;
  const place = placeOf(source, record);
  if (cause instanceof RowTooWide) return new HeadraceError("LIMIT_EXCEEDED", cause.message, { place });
  return new HeadraceError("PLUGIN_FAILED", `${culprit} failed: ${messageOf(cause)}`, { cause, place });
}
