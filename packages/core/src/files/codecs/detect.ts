import type { Codec } from "../../plugin/contracts.js";
import { asBuffer, startsWith } from "../../support/bytes.js";
import { HeadraceError } from "../../support/errors.js";
import { quoted } from "../../support/printable.js";
import { suggest } from "../../support/suggest.js";

const hex = (digits: string): number[] => [...Buffer.from(digits, "hex")];

/** Containers that would otherwise be read as a heap of malformed records: name, offset, and magic bytes. */
const UNSUPPORTED = [
  ["zstd", 0, hex("28b52ffd")],
  ["xz", 0, hex("fd377a585a00")],
  ["7z", 0, hex("377abcaf271c")],
  ["lz4", 0, hex("04224d18")],
  ["tar", 257, hex("757374617200")],
  ["tar", 257, hex("7573746172202000")],
] as const;

/** The codec for a file, by the `compression` option or else by its first bytes. Undefined for a plain file. */
export function detectCodec(
  file: string,
  head: Uint8Array,
  codecs: readonly Codec[],
  compression = "auto",
): Codec | undefined {
  if (compression.toLowerCase() !== "auto") return codecOption(compression, codecs);
  const codec = codecs.find((candidate) => candidate.matches(head));
  if (codec) return codec;
  const [unsupported] = UNSUPPORTED.find(([, at, magic]) => startsWith(head, magic, at)) ?? [];
  if (unsupported) throw unsupportedCompression(file, unsupported);
  // Browsers unpack downloads and keep their names, so a name alone condemns only what is not plain text.
  const named = codecs.find(({ extensions }) => extensions.some((extension) => file.toLowerCase().endsWith(extension)));
  if (named && (head.length < 10 || !isText(head))) {
    const cause = `it is named as a ${named.name} file, but does not start as one. Fetch it again or, if it is not compressed, set compression=none.`;
    throw new HeadraceError("CORRUPT_FILE", cause, { place: { file } });
  }
  return undefined;
}

/** Whether bytes start with no control character but those of plain text. */
export function isText(head: Uint8Array): boolean {
  return !/[^\P{Cc}\t\n\r]/u.test(asBuffer(head).toString("utf8", 0, 512));
}

export function unsupportedCompression(file: string, name: string): HeadraceError {
  const remedy = "Unpack it first, register a codec for it, or leave it out with pathGlobFilter.";
  return new HeadraceError("CORRUPT_FILE", `this is a ${name} file. ${remedy}`, { place: { file } });
}

export function codecOption(compression: string, codecs: readonly Codec[]): Codec | undefined {
  const word = compression.toLowerCase();
  const codec = codecs.find(({ name, extensions }) => name.toLowerCase() === word || extensions.includes(`.${word}`));
  if (codec || word === "none" || word === "uncompressed") return codec;
  throw new HeadraceError(
    "INVALID_OPTION",
    `Unknown compression ${quoted(compression)}. ${suggest(word, ["none", ...codecs.map(({ name }) => name)])}`,
  );
}
