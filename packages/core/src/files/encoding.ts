import type iconvLite from "iconv-lite";
import type { Host } from "../plugin/contracts.js";
import { startsWith } from "../support/bytes.js";
import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";

export const UTF8_BOM = [0xef, 0xbb, 0xbf];

const MARKED = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
] as const;

/** The encoding that a file must be converted from, or undefined for UTF-8. A byte-order mark beats the option. */
export function foreignEncoding(head: Uint8Array, option: string | undefined): string | undefined {
  if (startsWith(head, UTF8_BOM) || (option === undefined && isAsciiText(head[0]) && isAsciiText(head[1])))
    return undefined;
  const [marked] = MARKED.find(([, mark]) => startsWith(head, mark)) ?? [];
  if (marked) return marked;
  if (option !== undefined) return /^utf-?8$/i.test(option) ? undefined : option;
  // Unmarked UTF-16 that starts with ASCII has a zero in every other byte.
  const zeros = Array.from(head.subarray(0, 8), (byte) => (byte === 0 ? "0" : "x")).join("");
  return zeros === "x0x0x0x0" ? "utf-16le" : zeros === "0x0x0x0x" ? "utf-16be" : undefined;
}

/** Whether `foreignEncoding` would say the same of any longer head. */
export function tellsEncoding(head: Uint8Array): boolean {
  return head.length >= 8 || (isAsciiText(head[0]) && isAsciiText(head[1]));
}

function isAsciiText(byte: number): boolean {
  return byte > 0 && byte < 0x80;
}

export async function loadEncoding(encoding: string): Promise<typeof iconvLite> {
  const { default: iconv } = await import("iconv-lite");
  if (iconv.encodingExists(encoding)) return iconv;
  throw new HeadraceError(
    "INVALID_OPTION",
    `Unknown encoding ${quoted(encoding)}. Give a name such as utf-8, utf-16le, windows-1251 or shift_jis.`,
  );
}

export async function* toUtf8(
  chunks: AsyncIterable<Uint8Array>,
  encoding: string,
  file: string,
  host: Host,
): AsyncGenerator<Uint8Array> {
  const decoder = (await loadEncoding(encoding)).getDecoder(encoding);
  let held = "";
  const encode = (decoded: string): Uint8Array => {
    // The halves of a surrogate pair may come in different chunks.
    const text = held + decoded;
    held = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
    if (!/^utf/i.test(encoding) && text.includes("\ufffd")) {
      host.report("bad-encoding", () => ({
        file,
        message: `some bytes are not valid ${encoding}`,
        remedy: "Check the encoding option.",
      }));
    }
    return Buffer.from(held ? text.slice(0, -1) : text);
  };
  // An empty chunk stands for a stream's pause, so those are passed on and no others are made.
  for await (const chunk of chunks) {
    const converted = chunk.length > 0 ? encode(decoder.write(Buffer.from(chunk))) : undefined;
    if (converted?.length !== 0) yield converted ?? chunk;
  }
  const rest = encode(decoder.end() ?? "");
  if (rest.length > 0) yield rest;
}
