import {
  isArray,
  isStruct,
  isValid,
  jsonReader,
  type Column,
  type DataType,
  type FormatWriter,
  type Schema,
} from "@headrace/core";
import { jsonWriteOptions } from "./options.js";
import { literal, Output, type Literal } from "./output.js";

const [COMMA, NEWLINE, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from(",\n[]{}");
const NULL = literal("null");

/** Writes a cell that is not null. */
type CellWriter = (out: Output, row: number) => void;
/** Chooses the code for a type once, and binds it to each batch's column. */
type Binder = (column: Column) => CellWriter;

export const jsonWriter: FormatWriter<typeof jsonWriteOptions> = {
  extensions: [".json", ".jsonl", ".ndjson"],
  options: jsonWriteOptions,
  joinable: true,
  createEncoder(schema, { ignoreNullFields }) {
    const bind = objectBinder(schema, ignoreNullFields);
    let bytesPerRow = 256;
    return {
      encode({ columns, numRows }) {
        const out = new Output(Math.ceil(1.1 * bytesPerRow * numRows));
        const write = bind({ length: numRows, children: columns });
        for (let row = 0; row < numRows; row++) {
          write(out, row);
          out.byte(NEWLINE);
        }
        if (numRows > 100) bytesPerRow = out.bytes.length / numRows;
        return out.bytes;
      },
    };
  },
};

function objectBinder({ fields }: Schema, ignoreNulls: boolean): Binder {
  const keys = fields.map(({ name }) => literal(`${JSON.stringify(name)}:`));
  const nulls: Literal[] = fields.map(({ name }) => literal(`${JSON.stringify(name)}:null,`));
  const binders = fields.map(({ type }) => binder(type, ignoreNulls));
  return ({ children }) => {
    const writers = binders.map((bind, index) => bind(children![index]));
    const validities = children!.map(({ validity }) => validity);
    return (out, row) => {
      out.byte(OPEN_OBJECT);
      for (let index = 0; index < writers.length; index++) {
        const validity = validities[index];
        if (validity === undefined || validity[row >> 3] & (1 << (row & 7))) {
          out.literal(keys[index]);
          writers[index](out, row);
          out.byte(COMMA);
        } else if (!ignoreNulls) out.literal(nulls[index]);
      }
      out.close(COMMA, CLOSE_OBJECT);
    };
  };
}

function binder(type: DataType, ignoreNulls: boolean): Binder {
  if (isStruct(type)) return objectBinder(type, ignoreNulls);
  if (isArray(type)) return arrayBinder(binder(type.element, ignoreNulls));
  if (type === "string")
    return ({ values, offsets }) =>
      (out, row) =>
        out.string(values as Uint8Array, offsets![row], offsets![row + 1]);
  if (type === "int" || type === "short" || type === "byte")
    return ({ values }) =>
      (out, row) =>
        out.integer(values![row] as number);
  return (column) => {
    const read = jsonReader(type, column);
    if (type !== "long" && type !== "timestamp") return (out, row) => out.ascii(read(row));
    const halves = new Int32Array(column.values!.buffer, column.values!.byteOffset, 2 * column.length);
    const write = type === "long" ? (out: Output, value: number): void => out.integer(value) : timeWriter();
    return (out, row) => {
      const value = halves[2 * row + 1] * 2 ** 32 + (halves[2 * row] >>> 0);
      if (Number.isSafeInteger(value) && (type === "long" || value % 1000 === 0)) write(out, value);
      else out.ascii(read(row));
    };
  };
}

function arrayBinder(bindElement: Binder): Binder {
  return ({ offsets, children }) => {
    const write = bindElement(children![0]);
    return (out, row) => {
      out.byte(OPEN_ARRAY);
      for (let element = offsets![row]; element < offsets![row + 1]; element++) {
        if (isValid(children![0], element)) write(out, element);
        else out.literal(NULL);
        out.byte(COMMA);
      }
      out.close(COMMA, CLOSE_ARRAY);
    };
  };
}

/** Writes whole milliseconds. Neighbouring times nearly always share their minute, whose text is kept. */
function timeWriter(): (out: Output, micros: number) => void {
  let minute = NaN;
  let start = NULL;
  return (out, micros) => {
    const millis = micros / 1000;
    if (Math.floor(millis / 60_000) !== minute) {
      minute = Math.floor(millis / 60_000);
      start = literal(`"${new Date(millis).toISOString().slice(0, -"00.000Z".length)}`);
    }
    const digits = String(100_000 + millis - minute * 60_000);
    out.literal(start);
    out.ascii(`${digits.slice(1, 3)}.${digits.slice(3)}Z"`);
  };
}
