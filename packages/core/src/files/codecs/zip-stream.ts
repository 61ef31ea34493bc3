// A zip that cannot seek is read by the headers before its entries. The central directory comes last, and must agree.
import { crc32 } from "node:zlib";
import { Inflate } from "fflate";
import yauzl from "yauzl";
import type { UnpackedFile } from "../../plugin/contracts.js";
import { KIB } from "../../support/bytes.js";
import { ByteWindow } from "../window.js";
import { PackedEntry } from "./zip-entry.js";
import { checkDirectory, digestOf, readEntryHeader, type EntryHeader } from "./zip-headers.js";

const STORED = 0;
const DEFLATED = 8;
/** fflate unpacks a piece in one go, to as much as a thousand times its size. */
const PIECE_BYTES = 16 * KIB;

export async function* unzipStream(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Required<UnpackedFile>> {
  const window = new ByteWindow(bytes);
  try {
    let digest = 0;
    for (let header = await readEntryHeader(window); header; header = await readEntryHeader(window)) {
      const packed = new PackedEntry(window, header);
      const plain = unpacked(packed, header);
      yield { name: nameOf(header), bytes: plain };
      await plain.return(undefined);
      while (await packed.read(Infinity));
      digest += digestOf(header.name, packed.totals!.checksum);
    }
    await checkDirectory(window, digest);
  } finally {
    await window.close();
  }
}

function nameOf({ flags, name, extra }: EntryHeader): string {
  return yauzl.getFileNameLowLevel(flags, name, yauzl.parseExtraFields(extra), false);
}

async function* unpacked(packed: PackedEntry, header: EntryHeader): AsyncGenerator<Uint8Array> {
  if (header.isEncrypted) throw new Error("an entry is encrypted");
  if (header.method !== STORED && header.method !== DEFLATED)
    throw new Error(`unsupported compression method: ${header.method}`);
  let checksum = 0;
  let size = 0;
  for await (const chunk of header.method === STORED ? pieces(packed) : inflated(pieces(packed))) {
    checksum = crc32(chunk, checksum);
    size += chunk.length;
    yield chunk;
  }
  if (checksum !== packed.totals!.checksum) throw new Error("an entry's checksum does not match");
  if (size !== packed.totals!.size) throw new Error("an entry's size does not match");
}

async function* pieces(packed: PackedEntry): AsyncGenerator<Uint8Array> {
  for (let piece = await packed.read(PIECE_BYTES); piece; piece = await packed.read(PIECE_BYTES)) yield piece;
}

/** Data that stops short is not noticed here, but by its checksum. */
async function* inflated(packed: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const inflate = new Inflate((chunk) => ready.push(chunk));
  for await (const piece of packed) {
    inflate.push(piece);
    yield* ready.splice(0).filter(({ length }) => length > 0);
  }
}
