import { Readable } from "node:stream";
import { crc32 } from "node:zlib";
import yauzl from "yauzl";
import type { PackedFile, UnpackedFile } from "../../plugin/contracts.js";
import { isHidden } from "../names.js";

/** The files of an archive that may hold data. */
export async function* unzip({ bytes, seekable }: PackedFile): AsyncGenerator<UnpackedFile> {
  const entries = seekable ? listedEntries(seekable) : (await import("./zip-stream.js")).unzipStream(bytes);
  for await (const entry of entries) {
    const isData = !entry.name.endsWith("/") && !entry.name.split("/").some((name) => name !== "." && isHidden(name));
    if (isData) yield entry;
  }
}

/** Reads entries by the central directory, which a cut archive lacks, and checks each one's size and checksum. */
async function* listedEntries(seekable: NonNullable<PackedFile["seekable"]>): AsyncGenerator<Required<UnpackedFile>> {
  const reader = new (class extends yauzl.RandomAccessReader {
    override _readStreamForRange(start: number, end: number): Readable {
      return Readable.from(seekable.read(start, end), { objectMode: false });
    }
  })();
  const archive = await yauzl.fromRandomAccessReaderPromise(reader, seekable.size, { autoClose: false });
  try {
    for await (const entry of archive.eachEntry()) yield { name: entry.fileName, bytes: entryBytes(archive, entry) };
  } finally {
    archive.close();
  }
}

async function* entryBytes(archive: yauzl.ZipFile, entry: yauzl.Entry): AsyncGenerator<Uint8Array> {
  let checksum = 0;
  for await (const chunk of await archive.openReadStreamPromise(entry)) {
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (checksum !== entry.crc32) throw new Error("an entry's checksum does not match");
}
