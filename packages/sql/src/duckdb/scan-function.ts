import { receiveMessageOnPort } from "node:worker_threads";
import { BOOLEAN, DuckDBTableFunction, INTEGER, type DuckDBDataChunk } from "@duckdb/node-api";
import type { Schema } from "@headrace/core";
import { bindings, type Vector } from "./bindings.js";
import { sqlNames } from "./names.js";
import { SCAN_FUNCTION, type ScanAnswer, type ScanQuestion, type WorkerData } from "./protocol.js";
import { toDuckType } from "./types.js";
import { writeVector } from "./write-vectors.js";

const CHUNK_ROWS = bindings.vector_size();

interface Scan {
  readonly question: ScanQuestion;
  batch: Exclude<ScanAnswer, string>;
  /** The first row of the batch that DuckDB has not had. */
  row: number;
  ended: boolean;
}

/** The table function through which DuckDB pulls rows from the thread that runs the sources. */
export class ScanFunction {
  /** Of the job under way. */
  tables: readonly Schema[] = [];
  readonly definition: DuckDBTableFunction;
  readonly #channel: WorkerData;
  #scanCount = 0;

  constructor(channel: WorkerData) {
    this.#channel = channel;
    this.definition = DuckDBTableFunction.create({
      name: SCAN_FUNCTION,
      parameterTypes: [INTEGER],
      supportsProjectionPushdown: true,
      bindFunction: (info) => {
        const table = info.getParameter(0) as number;
        const schema = this.tables[table];
        sqlNames(schema).forEach((name, index) => info.addResultColumn(name, toDuckType(schema.fields[index].type)));
        // DuckDB has no table without columns.
        if (schema.fields.length === 0) info.addResultColumn("_", BOOLEAN);
        info.setBindData({ table });
      },
      initFunction: (info) => {
        const { table } = info.bindData as { table: number };
        const columns = this.tables[table].fields.length === 0 ? [] : info.getColumnIndexes();
        const question = { scan: this.#scanCount++, table, columns };
        info.setInitData({ question, batch: { numRows: 0, columns: [] }, row: 0, ended: false } satisfies Scan);
        info.setMaxThreads(1);
      },
      mainFunction: (info, chunk) => this.#fill(info.initData as Scan, chunk),
    });
  }

  #fill(scan: Scan, chunk: DuckDBDataChunk): void {
    while (!scan.ended && scan.row === scan.batch.numRows) {
      const answer = this.#ask(scan.question);
      if (answer === "failed") throw new Error("A source failed.");
      if (answer === "end") scan.ended = true;
      else [scan.batch, scan.row] = [answer, 0];
    }
    const { table, columns } = scan.question;
    const count = Math.min(CHUNK_ROWS, scan.batch.numRows - scan.row);
    chunk.rowCount = count;
    if (count === 0) return;
    const vector = (index: number): Vector => bindings.data_chunk_get_vector(chunk.chunk, index);
    for (const [index, place] of columns.entries())
      writeVector(vector(index), this.tables[table].fields[place].type, scan.batch.columns[index], scan.row, count);
    if (columns.length === 0) writeVector(vector(0), { kind: "struct", fields: [] }, { length: count }, 0, count);
    scan.row += count;
  }

  #ask(question: ScanQuestion): ScanAnswer {
    const { scans, answered } = this.#channel;
    Atomics.store(answered, 0, 0);
    scans.postMessage(question);
    while (Atomics.load(answered, 0) === 0) Atomics.wait(answered, 0, 0, 100);
    return receiveMessageOnPort(scans)!.message;
  }
}
