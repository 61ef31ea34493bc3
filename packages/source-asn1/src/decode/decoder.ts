import { columnFromValues, isValid, nullColumns, type Column, type DataType } from "@headrace/core";
import { MAX_DEPTH, Op } from "../constants.js";
import type { Mapper, Shape } from "../mapping/shape.js";
import { wrapperCount, type Use } from "../model.js";
import { cellBytes, convertLeaf, doubtfulRows, roundedTimes } from "./convert.js";
import { shapeJsonReader } from "./json.js";
import { Kernel, type KernelProblem } from "./kernel.js";
import { Program, type NodeInfo, type Output } from "./program.js";
import { findViolations, type Violation } from "./violations.js";

const NO_BYTES = new Uint8Array(0);

/** Something in a record that did not become a value. */
export interface Finding extends NodeInfo {
  readonly kind: KernelProblem["kind"] | "invalid" | "tooWide" | "tooDeep" | "rounded" | "doubtful" | "outside";
  /** How a value breaks its constraints. */
  readonly violation?: string;
  readonly record: number;
  /** Whether it concerns the record as a whole. */
  readonly ofRecord?: boolean;
  /** Valid only during the call that passes the finding. */
  readonly bytes: Uint8Array;
}

export interface Observer {
  found(finding: Finding): void;
  /** Hears what the kernel collected for each leaf, before it is converted. */
  collected?(shape: Shape, raw: Column): void;
}

/** An output's buffers, out of the kernel but not yet converted. */
interface Taken {
  readonly output: Output;
  readonly length: number;
  readonly raw?: Column;
  /** Whether the kernel gave the column its final type. */
  readonly finished?: boolean;
  readonly violations?: readonly Violation[];
  readonly children: readonly Taken[];
}

interface Pass {
  readonly observer: Observer;
  readonly nulls: (type: DataType, length: number) => Column;
  /** How many times JSON has been entered. */
  readonly depth: number;
}

/** Decodes records of one model into columns. */
export class Decoder {
  readonly #mapper: Mapper;
  readonly #checksLimits: boolean;
  readonly #kernel = new Kernel();
  readonly #jsonPrograms = new Map<Use, Program>();

  constructor(mapper: Mapper, checksLimits = false) {
    this.#mapper = mapper;
    this.#checksLimits = checksLimits;
  }

  compile(shape: Shape, wanted = shape.type, moreTags?: readonly number[]): Program {
    return new Program(this.#kernel, this.#mapper.model, shape, wanted, moreTags);
  }

  /** A row for each record. `bounds` holds their starts and ends within `bytes`. */
  decode(program: Program, bytes: Uint8Array, bounds: Int32Array, observer: Observer): Column {
    this.#kernel.startBatch();
    return this.#run(program, bytes, bounds, { observer, nulls: nullColumns(), depth: 0 });
  }

  #run(program: Program, bytes: Uint8Array, bounds: Int32Array, pass: Pass): Column {
    const problems = this.#kernel.decode(program.root, bytes, bounds);
    // Everything leaves the kernel first, because converting to JSON enters it again.
    const taken = this.#take(program.output, bounds.length / 2, this.#checksLimits);
    for (const { kind, nodeId, record, start, end } of problems) {
      const { shape, holds } = program.nodes[nodeId];
      const ofRecord = pass.depth === 0 && nodeId === program.nodes.length - 1;
      pass.observer.found({ kind, shape, holds, record, ofRecord, bytes: bytes.subarray(start, end) });
    }
    return this.#convert(taken, (row) => row, pass);
  }

  #take(output: Output, length: number, checksLimits: boolean): Taken {
    const kernel = this.#kernel;
    const { node, op, shape } = output;
    if (kernel.wasm.cellCount(node) === 0) return { output, length, children: [] };
    const fill = shape.leaf ? shape.leaf.fill : op === Op.List ? "list" : "validity";
    const finished = fill && kernel.fill(node, fill, length, shape.leaf?.isUnsigned);
    const raw = finished ?? kernel.fill(node, "bytes", length)!;
    const checks = checksLimits && !shape.member?.unchecked;
    const contents = (): Column => (finished ? kernel.fill(node, "bytes", length)! : raw);
    const violations = checks ? findViolations(this.#mapper.model, shape, finished, contents) : undefined;
    kernel.wasm.clearCells(node);
    const childLength = op === Op.List ? raw.offsets![length] : length;
    return {
      output,
      length,
      raw,
      finished: finished !== undefined,
      violations,
      children: output.children.map((child) => this.#take(child, childLength, checks)),
    };
  }

  #convert(
    { output: { shape, type, op }, length, raw, finished, violations = [], children }: Taken,
    recordOf: (row: number) => number,
    pass: Pass,
  ): Column {
    if (!raw) return pass.nulls(type, length);
    for (const { row, violation } of violations)
      pass.observer.found({ kind: "outside", shape, record: recordOf(row), bytes: NO_BYTES, violation });
    const { leaf } = shape;
    if (!leaf) {
      const childRecordOf =
        op === Op.List ? (element: number): number => recordOf(rowOfElement(raw.offsets!, element)) : recordOf;
      return {
        length,
        validity: raw.validity,
        offsets: raw.offsets,
        children: children.map((child) => this.#convert(child, childRecordOf, pass)),
      };
    }
    pass.observer.collected?.(shape, raw);
    if (finished) return raw;
    if (leaf.by === "json") return this.#toJson(shape, raw, recordOf, pass);
    const isInteger = leaf.fill === "int" || leaf.fill === "long";
    const column = convertLeaf(leaf, raw, (row, bytes) =>
      pass.observer.found({
        kind: isInteger && bytes.length > 0 ? "tooWide" : "invalid",
        shape,
        record: recordOf(row),
        bytes,
      }),
    );
    for (const row of type === "timestamp" ? roundedTimes(raw, column) : [])
      pass.observer.found({ kind: "rounded", shape, record: recordOf(row), bytes: cellBytes(raw, row) });
    for (const row of doubtfulRows(leaf, raw, column))
      pass.observer.found({ kind: "doubtful", shape, record: recordOf(row), bytes: cellBytes(raw, row) });
    return column;
  }

  /** The values where a type was cut short are decoded as a batch of their own, a few levels at a time. */
  #toJson(shape: Shape, raw: Column, recordOf: (row: number) => number, pass: Pass): Column {
    const rows = Array.from({ length: raw.length }, (_, row) => row).filter((row) => isValid(raw, row));
    if (pass.depth === MAX_DEPTH) {
      for (const row of rows)
        pass.observer.found({ kind: "tooDeep", shape, record: recordOf(row), bytes: cellBytes(raw, row) });
      return pass.nulls("string", raw.length);
    }
    const { model } = this.#mapper;
    const { use } = shape;
    if (!this.#jsonPrograms.has(use)) {
      this.#jsonPrograms.set(
        use,
        this.compile(this.#mapper.jsonShape({ ...use, tags: use.tags.slice(wrapperCount(model, use)) }, shape.path)),
      );
    }
    const program = this.#jsonPrograms.get(use)!;
    const bounds = Int32Array.from(rows.flatMap((row) => [raw.offsets![row], raw.offsets![row + 1]]));
    const observer: Observer = {
      found: (finding) => pass.observer.found({ ...finding, record: recordOf(rows[finding.record]) }),
    };
    const read = shapeJsonReader(
      model,
      program.output.shape,
      this.#run(program, raw.values as Uint8Array, bounds, { ...pass, observer, depth: pass.depth + 1 }),
    );
    const texts = new Array<string | null>(raw.length);
    rows.forEach((row, index) => (texts[row] = read(index)));
    return columnFromValues("", "string", texts);
  }
}

function rowOfElement(offsets: Int32Array, element: number): number {
  let [low, high] = [0, offsets.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (offsets[middle] <= element) low = middle;
    else high = middle;
  }
  return low;
}
