import {
  leafCount,
  maxBatchRows,
  takeColumn,
  type Batch,
  type BlockDecoder,
  type Column,
  type DataType,
  type FormatScan,
  type Host,
  type RecordBlock,
  type RecordNotes,
  type StructType,
} from "@headrace/core/plugin";
import type { BerBlock } from "../framing/cursor.js";
import { decodedType, narrowType, rowColumns, type RowColumn } from "../mapping/columns.js";
import { userLeaves } from "../mapping/field-decoders.js";
import { Mapper, type Shape } from "../mapping/shape.js";
import type { Model } from "../model.js";
import type { Asn1Options } from "../options.js";
import type { Asn1State } from "../state.js";
import { recordSource } from "../transcode/source.js";
import { piecesOf, type Piece, type RecordSource } from "../transcode/transcoder.js";
import { Decoder } from "./decoder.js";
import { noteFinding, noteRemark } from "./findings.js";
import type { Program } from "./program.js";

const MAX_ROWS = 8192;
/** A batch fills few of a large type's columns, and the others cost nothing. So only one in this many is counted. */
const SPARSENESS = 4;
const MAX_HEADER_BYTES = 32 << 20;
const NO_RECORDS: Piece = { first: 0, bytes: new Uint8Array(0), bounds: new Int32Array(0), remarks: [] };

/** A program, and the columns that are picked from its output. */
interface Part {
  readonly source: RecordSource;
  readonly program: Program;
  readonly columns: readonly RowColumn[];
}

/** Laying out a large schema takes longer than reading a split, so a thread keeps its last decoder for the next task. */
let idle: { readonly key: string; readonly decoder: RowDecoder } | undefined;

export async function createMapper(
  { model, mapping, fieldDecoders }: Pick<Asn1State, "model" | "mapping" | "fieldDecoders">,
  host: Host,
): Promise<Mapper> {
  return new Mapper(
    model,
    mapping,
    fieldDecoders === undefined ? undefined : userLeaves(await host.load(fieldDecoders)),
  );
}

export async function createDecoder(scan: FormatScan<Asn1Options, Asn1State>, host: Host): Promise<BlockDecoder> {
  const key = scan.state.id + JSON.stringify([scan.columns, scan.wantsCorrupt]);
  const kept = idle?.key === key ? idle.decoder : undefined;
  idle = undefined;
  const decoder = kept ?? new RowDecoder(await createMapper(scan.state, host), scan);
  return {
    joinable: scan.state.headers.length === 0 && !scan.state.framesCells,
    decode: (block, notes) => decoder.decode(block, notes),
    close() {
      if (decoder.sound) idle = { key, decoder };
    },
  };
}

/** Turns blocks of records into batches of the wanted columns. */
class RowDecoder {
  /** False while the kernel's buffers may hold part of a batch. */
  sound = true;
  readonly #scan: FormatScan<Asn1Options, Asn1State>;
  readonly #decoder: Decoder;
  readonly #model: Model;
  readonly #row: Part;
  readonly #maxRows: number;
  /** For each of `headerFields` that is wanted, with the index of the wrapper's member that holds it. */
  readonly #headers: readonly (Part & { readonly capture: number })[];

  constructor(mapper: Mapper, scan: FormatScan<Asn1Options, Asn1State>) {
    const { state, options } = scan;
    this.#scan = scan;
    this.#decoder = new Decoder(mapper, options.strict);
    this.#model = mapper.model;
    // When a member can cost its record, every member must be looked at, or a count would differ from the rows. So too
    // when it can put the record in the corrupt record column.
    const thorough = scan.wantsCorrupt || options.strict || (options.mode ?? "permissive") !== "permissive";
    const wanted = new Map((thorough ? scan.schema : scan.columns).fields.map(({ name, type }) => [name, type]));
    const chosen = (root: Shape, columns: readonly RowColumn[]): RowColumn[] =>
      columns.flatMap((column) =>
        wanted.has(column.name) ? { ...column, type: decodedType(root, column, wanted.get(column.name)!) } : [],
      );

    const shape = mapper.shape(state.row);
    const columns = chosen(shape, rowColumns(shape, options.flatten!));
    this.#row = {
      source: recordSource(state.model, state.row, options),
      columns,
      program: this.#decoder.compile(shape, narrowType(shape.type, columns), state.plan.looseTags),
    };
    this.#maxRows = Math.min(MAX_ROWS, maxBatchRows(leafCount({ fields: columns }) / SPARSENESS));
    this.#headers = state.headers.flatMap(({ capture, use, path, column }) => {
      const header = mapper.shape(use, path);
      return chosen(header, [column]).map((found) => ({
        capture,
        source: recordSource(state.model, use, options),
        columns: [found],
        program: this.#decoder.compile(header, narrowType(header.type, [found])),
      }));
    });
  }

  *decode(block: RecordBlock, notes: RecordNotes): Generator<Batch> {
    const fields = [this.#row, ...this.#headers].flatMap(({ columns }) =>
      columns.map(({ name, type }) => ({ name, type, nullable: true })),
    );
    for (const piece of piecesOf(this.#row.source, block, this.#batchRows(block as BerBlock))) {
      const numRows = piece.bounds.length / 2;
      const columns = this.#columns(this.#row, piece, notes);
      for (const header of this.#headers) {
        const bytes = Buffer.from((block as BerBlock).captured[header.capture] ?? "", "hex");
        const [value] =
          bytes.length > 0 ? header.source.pieces(bytes, Int32Array.of(0, bytes.length), 1) : [NO_RECORDS];
        const [column] = this.#columns(header, { ...value, first: piece.first }, notes);
        columns.push(takeColumn(header.columns[0].type, column, new Int32Array(numRows).fill(column.length - 1)));
      }
      yield { schema: { fields }, numRows, columns };
    }
  }

  /** Each row repeats the header fields. */
  #batchRows({ captured }: BerBlock): number {
    const headerBytes = this.#headers.reduce((sum, { capture }) => sum + (captured[capture]?.length ?? 0) / 2, 1);
    return Math.max(1, Math.min(this.#maxRows, Math.floor(MAX_HEADER_BYTES / headerBytes)));
  }

  #columns({ program, columns }: Part, { first, bytes, bounds, remarks }: Piece, notes: RecordNotes): Column[] {
    const { options } = this.#scan;
    for (const remark of remarks) noteRemark(remark, first + remark.record, notes, options);
    this.sound = false;
    const whole = this.#decoder.decode(program, bytes, bounds, {
      found: (finding) => noteFinding(finding, first + finding.record, notes, this.#model, options),
    });
    this.sound = true;
    return columns.map(({ route }) => follow(program.output.type, whole, route));
  }
}

/** The kernel leaves the members of an absent struct null, so a member can stand alone as it is. */
function follow(type: DataType, column: Column, route: readonly string[]): Column {
  for (const name of route) {
    const { fields } = type as StructType;
    const index = fields.findIndex((member) => member.name === name);
    [type, column] = [fields[index].type, column.children![index]];
  }
  return column;
}
