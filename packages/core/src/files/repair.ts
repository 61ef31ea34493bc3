import { isUtf8 } from "node:buffer";
import type { Host } from "../plugin/contracts.js";
import { recordBytes, recordCount, recordPlace, type RecordBlock } from "./blocks.js";
import { loadEncoding } from "./encoding.js";

/** The well-formed characters of several bytes (Unicode, table 3-7), in text that was read as Latin-1. */
const SEQUENCES = [
  /[\xc2-\xdf][\x80-\xbf]/,
  /(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]/,
  /(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}/,
];
const SEQUENCE_OR_STRAY = new RegExp(`${SEQUENCES.map(({ source }) => source).join("|")}|[\\x80-\\xff]`, "g");
const FITS_LATIN_WORD = /[\p{Script=Latin}\p{Script=Common}\p{Script=Inherited}]/u;

/**
 * Makes a block valid UTF-8, by reading each byte that is not as Windows-1252. Deciding record by record keeps the
 * result the same wherever splits fall.
 */
export async function repairUtf8(block: RecordBlock, file: string, host: Host): Promise<RecordBlock> {
  if (isUtf8(block.bytes)) return block;
  const legacy = await legacyCharacters();
  const parts: Uint8Array[] = [];
  const bounds: number[] = [];
  const newline = Buffer.from("\n");
  for (let record = 0, at = 0; record < recordCount(block); record++) {
    let bytes = recordBytes(block, record);
    if (!isUtf8(bytes)) {
      bytes = Buffer.from(repaired(bytes.toString("latin1"), legacy));
      host.report("legacy-encoding", () => ({
        ...recordPlace(file, block, record),
        message: "some bytes are not UTF-8, and were read as Windows-1252",
        remedy: "Set the encoding option to the file's code page.",
      }));
    }
    parts.push(bytes, newline);
    bounds.push(at, at + bytes.length);
    at += bytes.length + 1;
  }
  return { ...block, bytes: Buffer.concat(parts), bounds: () => bounds };
}

/** By byte. Five have no character: as in browsers, each stands for the control code of its own number. */
async function legacyCharacters(): Promise<string> {
  const iconv = await loadEncoding("windows-1252");
  const all = iconv.decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), "windows-1252");
  return all.replace(/\ufffd/g, (_, byte: number) => String.fromCharCode(byte));
}

function repaired(raw: string, legacy: string): string {
  return raw.replace(SEQUENCE_OR_STRAY, (bytes: string, at: number) => {
    if (bytes.length === 1) return legacy[bytes.charCodeAt(0)];
    const character = Buffer.from(bytes, "latin1").toString();
    // Windows-1252 may spell a character by chance: the last two bytes of „Gruß“ are a letter of N'Ko.
    const endsLatinWord = /[a-z]/i.test(raw.charAt(at - 1)) && !(raw.charCodeAt(at + bytes.length) >= 0x80);
    if (!endsLatinWord || FITS_LATIN_WORD.test(character)) return character;
    return Array.from(bytes, (byte) => legacy[byte.charCodeAt(0)]).join("");
  });
}
