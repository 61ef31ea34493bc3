import type { CustomDecoder, Host } from "../plugin/contracts.js";
import { hasMethod } from "../plugin/shapes.js";
import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { decodeEach, DecoderFailure } from "./decode-records.js";
import type { BlockDecoder, FormatScan } from "./format.js";
import type { FileOptions } from "./options.js";

const TYPESCRIPT_FORM =
  'export default { decode(record: Uint8Array, schema: Schema) { return [/* values */]; } }, and set customDecoder to "./decoder.ts"';

/** Pins the decoder that the options name, if they name one. */
export async function resolveDecoder(
  { customDecoder, customDecoderLanguage: language }: FileOptions,
  host: Host,
): Promise<string | undefined> {
  if (language !== undefined && !/^(typescript|javascript|ts|js)$/i.test(language)) {
    throw new HeadraceError(
      "INVALID_OPTION",
      `A custom decoder is TypeScript or JavaScript, not ${quoted(language)}. Write it as ${TYPESCRIPT_FORM}.`,
    );
  }
  if (customDecoder !== undefined) return host.resolve(customDecoder);
  if (language !== undefined)
    throw new HeadraceError("INVALID_OPTION", "customDecoderLanguage is set, but customDecoder is not.");
  return undefined;
}

export async function loadDecoder(resolved: string, host: Host): Promise<CustomDecoder> {
  const decoder = await host.load(resolved);
  if (hasMethod(decoder, "decode")) return decoder as CustomDecoder;
  if (typeof decoder === "function") return { decode: decoder as CustomDecoder["decode"] };
  throw new HeadraceError(
    "PLUGIN_FAILED",
    `The custom decoder ${resolved} has no decode function. Write it as ${TYPESCRIPT_FORM}.`,
  );
}

export function customBlockDecoder(decoder: CustomDecoder, scan: FormatScan): BlockDecoder {
  return decodeEach(scan, (bytes, record, notes) => {
    try {
      // A copy, because the user's code may keep it, and the block's memory is used again.
      const copy = Buffer.from(bytes);
      if (decoder.wantsOrigin) return decoder.decode(copy, scan.schema, notes.originOf!(record));
      return decoder.decode(copy, scan.schema);
    } catch (error) {
      throw new DecoderFailure(record, error);
    }
  });
}
