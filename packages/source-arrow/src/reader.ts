import {
  conformBatch,
  HeadraceError,
  type BlockDecoder,
  type Field,
  type FileInput,
  type FormatScan,
  type Inferred,
  type InferRequest,
  type RecordBlock,
} from "@headrace/core";
import { CompressionType, getCompressionCodec, setCompressionCodec, tableFromIPC, type Table } from "@uwdata/flechette";
import { decompress as unzstd } from "fzstd";
import lz4 from "lz4js";
import { fromArrowBatch, fromArrowField } from "./from-arrow.js";
import { MessageKind, messagesOf } from "./messages.js";

interface ArrowBlock extends RecordBlock {
  readonly table: Table;
  /** Which of the table's batches this is. */
  readonly index: number;
  readonly numRows: number;
}

const cannotEncode = (): never => {
  throw new Error("This codec only decodes.");
};

// Feather files are compressed by default.
if (!getCompressionCodec(CompressionType.LZ4_FRAME))
  setCompressionCodec(CompressionType.LZ4_FRAME, { decode: (bytes) => lz4.decompress(bytes), encode: cannotEncode });
if (!getCompressionCodec(CompressionType.ZSTD))
  setCompressionCodec(CompressionType.ZSTD, { decode: (bytes) => unzstd(bytes), encode: cannotEncode });

function decodeTable(messages: readonly Uint8Array[], file: string): Table {
  try {
    return tableFromIPC(Buffer.concat(messages), { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true });
  } catch (cause) {
    throw new HeadraceError("CORRUPT_FILE", `the Arrow data cannot be decoded: ${(cause as Error).message}`, {
      place: { file },
      cause,
    });
  }
}

/** The columns of all the files, matched by name. */
export async function inferSchema({ inputs, schema }: InferRequest<unknown>): Promise<Inferred<undefined>> {
  if (schema) return { schema };
  const fields = new Map<string, Field>();
  for await (const input of inputs()) {
    for await (const { bytes } of messagesOf(input)) {
      for (const found of decodeTable([bytes], input.file).schema.fields.map(fromArrowField))
        if (!fields.has(found.name)) fields.set(found.name, found);
      break;
    }
  }
  return { schema: { fields: [...fields.values()] } };
}

export async function* arrowBlocks(input: FileInput): AsyncGenerator<ArrowBlock> {
  const context: Uint8Array[] = [];
  for await (const { kind, bytes, offset } of messagesOf(input)) {
    if (kind !== MessageKind.batch && kind !== MessageKind.wholeFile) {
      context.push(bytes);
      continue;
    }
    const table = decodeTable([...context, bytes], input.file);
    for (const [index, { length: numRows }] of (table.children[0]?.data ?? []).entries()) {
      let bounds: Int32Array | undefined;
      yield {
        table,
        index,
        numRows,
        bytes: new Uint8Array(0),
        bounds: () => (bounds ??= new Int32Array(2 * numRows)),
        offsetOf: () => offset,
      };
    }
  }
}

export function createDecoder({ columns }: FormatScan<unknown, undefined>): BlockDecoder {
  const wanted = new Set(columns.fields.map(({ name }) => name.toLowerCase()));
  return {
    *decode({ table, index, numRows }: ArrowBlock, notes) {
      const present = numRows === 0 ? [] : table.schema.fields.filter(({ name }) => wanted.has(name.toLowerCase()));
      const fields = present.map(fromArrowField);
      const read = fields.map(({ name, type }) => fromArrowBatch(table.getChild(name).data[index], type));
      yield conformBatch({ schema: { fields }, numRows, columns: read }, columns, notes);
    },
  };
}
