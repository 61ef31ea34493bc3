// The records of a zip archive, as PKWARE's APPNOTE.TXT lays them out in section 4.3.
import { crc32 } from "node:zlib";
import yauzl from "yauzl";
import type { ByteWindow } from "../window.js";

export const ENTRY = 0x04034b50;
export const DESCRIPTOR = 0x08074b50;
export const DIRECTORY_ENTRY = 0x02014b50;
const ZIP64_END = 0x06064b50;
const ZIP64_LOCATOR = 0x07064b50;
const END = 0x06054b50;

const ENTRY_BYTES = 30;
const DIRECTORY_ENTRY_BYTES = 46;
const ZIP64_LOCATOR_BYTES = 20;
const END_BYTES = 22;
const ENCRYPTED_FLAG = 1;
const DESCRIPTOR_FLAG = 8;
const ZIP64_FIELD = 1;
/** In place of a size that the zip64 field has. */
const IN_ZIP64 = 0xffffffff;

export interface Totals {
  readonly checksum: number;
  readonly packedSize: number;
  readonly size: number;
}

export interface EntryHeader {
  readonly flags: number;
  readonly isEncrypted: boolean;
  readonly method: number;
  readonly name: Buffer;
  readonly extra: Buffer;
  /** Absent where they follow the data, in a descriptor. */
  readonly totals?: Totals;
}

/** Undefined where the entries have ended. */
export async function readEntryHeader(window: ByteWindow): Promise<EntryHeader | undefined> {
  if ((await signatureAt(window)) !== ENTRY) return undefined;
  const fixed = await take(window, ENTRY_BYTES);
  const flags = fixed.readUInt16LE(6);
  const name = await take(window, fixed.readUInt16LE(26));
  const extra = await take(window, fixed.readUInt16LE(28));
  return {
    flags,
    isEncrypted: (flags & ENCRYPTED_FLAG) !== 0,
    method: fixed.readUInt16LE(8),
    name,
    extra,
    totals: flags & DESCRIPTOR_FLAG ? undefined : totalsOf(fixed, extra),
  };
}

/** What an entry adds to a sum that both the entries and the directory must come to, in whatever order. */
export function digestOf(name: Buffer, checksum: number): number {
  return 1 + (crc32(name, checksum) >>> 8);
}

/** Reads the rest of an archive, which must list just the entries that were found. */
export async function checkDirectory(window: ByteWindow, digest: number): Promise<void> {
  let listed = 0;
  while ((await signatureAt(window)) === DIRECTORY_ENTRY) {
    const fixed = await take(window, DIRECTORY_ENTRY_BYTES);
    listed += digestOf(await take(window, fixed.readUInt16LE(28)), fixed.readUInt32LE(16));
    await take(window, fixed.readUInt16LE(30) + fixed.readUInt16LE(32));
  }
  if ((await signatureAt(window)) === ZIP64_END) await window.skip((await take(window, 12)).readUInt32LE(4));
  if ((await signatureAt(window)) === ZIP64_LOCATOR) await take(window, ZIP64_LOCATOR_BYTES);
  if ((await signatureAt(window)) !== END) throw new Error("no header stands where one should");
  await take(window, (await take(window, END_BYTES)).readUInt16LE(20));
  if (listed !== digest) throw new Error("its directory does not list the entries that it holds");
  // Some writers pad a pipe's last block with zeros.
  while (window.length > 0 || !window.atEnd) {
    if (window.bytes.some(Boolean)) throw new Error("more data follows its end");
    window.consume(window.length);
    await window.fill(END_BYTES);
  }
}

function totalsOf(fixed: Buffer, extra: Buffer): Totals {
  const zip64 = yauzl.parseExtraFields(extra).find(({ id }) => id === ZIP64_FIELD)?.data;
  let at = 0;
  const widened = (size: number): number =>
    size === IN_ZIP64 && zip64 ? Number(zip64.readBigUInt64LE(8 * at++)) : size;
  const size = widened(fixed.readUInt32LE(22));
  return { checksum: fixed.readUInt32LE(14), size, packedSize: widened(fixed.readUInt32LE(18)) };
}

async function signatureAt(window: ByteWindow): Promise<number> {
  return (await need(window, 4)).readUInt32LE();
}

async function take(window: ByteWindow, size: number): Promise<Buffer> {
  const bytes = (await need(window, size)).subarray(0, size);
  window.consume(size);
  return bytes;
}

export async function need(window: ByteWindow, size: number): Promise<Buffer> {
  await window.fill(size);
  if (window.length < size) throw new Error("it ends before its directory does");
  return window.bytes;
}
