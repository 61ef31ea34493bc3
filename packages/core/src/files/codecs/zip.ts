import { Readable } from "node:stream";
import { crc32 } from "node:zlib";
import yauzl from "yauzl";
import type { PackedFile, UnpackedFile } from "../../plugin/contracts.js";
import { HeadraceError } from "../../support/errors.js";
import { isHidden } from "../names.js";

/** Reads entries by the central directory, which a cut archive lacks, and checks each one's size and checksum. */
export async function* unzip({ seekable }: PackedFile): AsyncGenerator<UnpackedFile> {
  if (!seekable)
    throw new HeadraceError(
      "LIMIT_EXCEEDED",
      "A zip archive inside another archive cannot be read. Unpack the outer one first.",
    );
  const reader = new (class extends yauzl.RandomAccessReader {
    override _readStreamForRange(start: number, end: number): Readable {
      return Readable.from(seekable.read(start, end), { objectMode: false });
    }
  })();
  const archive = await yauzl.fromRandomAccessReaderPromise(reader, seekable.size, { autoClose: false });
  try {
    for await (const entry of archive.eachEntry()) {
      if (entry.fileName.endsWith("/") || entry.fileName.split("/").some((name) => name !== "." && isHidden(name)))
        continue;
      yield { name: entry.fileName, bytes: entryBytes(archive, entry) };
    }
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
