import { HeadraceError } from "@headrace/core";
import { CompressionType, getCompressionCodec, setCompressionCodec, tableFromIPC, type Table } from "@uwdata/flechette";
import { decompress as unzstd } from "fzstd";
import lz4 from "lz4js";

const cannotEncode = (): never => {
  throw new Error("This codec only decodes.");
};

/** fzstd may give a view of its input, and arrays of numbers must start at a multiple of their size. */
const aligned = (bytes: Uint8Array): Uint8Array => (bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes));

// Feather files are compressed by default.
if (!getCompressionCodec(CompressionType.LZ4_FRAME))
  setCompressionCodec(CompressionType.LZ4_FRAME, { decode: (bytes) => lz4.decompress(bytes), encode: cannotEncode });
if (!getCompressionCodec(CompressionType.ZSTD))
  setCompressionCodec(CompressionType.ZSTD, { decode: (bytes) => aligned(unzstd(bytes)), encode: cannotEncode });

/** Decodes some messages, and reads what is wanted from their table. Damage may show in either step. */
export function readTable<T>(messages: readonly Uint8Array[], file: string, read: (table: Table) => T): T {
  try {
    return read(
      tableFromIPC(Buffer.concat(messages), { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true }),
    );
  } catch (cause) {
    if (cause instanceof HeadraceError && cause.place.file !== undefined) throw cause;
    if (cause instanceof HeadraceError) throw new HeadraceError(cause.code, cause.message, { place: { file } });
    throw new HeadraceError("CORRUPT_FILE", `the Arrow data cannot be decoded: ${(cause as Error).message}`, {
      place: { file },
      cause,
    });
  }
}
