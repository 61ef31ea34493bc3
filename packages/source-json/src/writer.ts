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
import { literal, Output } from "./output.js";

const [COMMA, DOT, COLON, NEWLINE, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from(",.:\n[]{}");
const DAY_MILLIS = 86_400_000;
const NULL = literal("null");
const END_OF_TIME = literal('Z"');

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

/** Copies from the text of an object of nulls, so that a run of nulls and the key after it take one copy. */
function objectBinder({ fields }: Schema, ignoreNulls: boolean): Binder {
  const members = fields.map(({ name }) => `${JSON.stringify(name)}:null,`);
  const allNull = literal(members.join(""));
  const starts = new Int32Array(fields.length + 1);
  members.forEach((member, index) => (starts[index + 1] = starts[index] + Buffer.byteLength(member)));
  const binders = fields.map(({ type }) => binder(type, ignoreNulls));
  return ({ children }) => {
    const writers = binders.map((bind, index) => bind(children![index]));
    const validities = children!.map(({ validity }) => validity);
    return (out, row) => {
      out.byte(OPEN_OBJECT);
      let unwritten = 0;
      for (let index = 0; index < writers.length; index++) {
        const validity = validities[index];
        if (validity !== undefined && !(validity[row >> 3] & (1 << (row & 7)))) continue;
        out.literal(allNull, starts[ignoreNulls ? index : unwritten], starts[index + 1] - "null,".length);
        writers[index](out, row);
        out.byte(COMMA);
        unwritten = index + 1;
      }
      if (!ignoreNulls) out.literal(allNull, starts[unwritten]);
      out.close(COMMA, CLOSE_OBJECT);
    };
  };
}

function bindString({ values, offsets }: Column): CellWriter {
  const bytes = values as Uint8Array;
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return (out, row) => out.string(bytes, words, offsets![row], offsets![row + 1]);
}

function binder(type: DataType, ignoreNulls: boolean): Binder {
  if (isStruct(type)) return objectBinder(type, ignoreNulls);
  if (isArray(type)) return arrayBinder(binder(type.element, ignoreNulls));
  if (type === "string") return bindString;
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

/** Writes whole milliseconds. Neighbouring times nearly always share their day, whose text is kept. */
function timeWriter(): (out: Output, micros: number) => void {
  let day = NaN;
  let date = NULL;
  return (out, micros) => {
    const millis = micros / 1000;
    if (Math.floor(millis / DAY_MILLIS) !== day) {
      day = Math.floor(millis / DAY_MILLIS);
      date = literal(`"${new Date(millis).toISOString().slice(0, -"00:00:00.000Z".length)}`);
    }
    const inDay = (millis - day * DAY_MILLIS) | 0;
    out.literal(date);
    out.digits(inDay / 3_600_000, 2);
    out.byte(COLON);
    out.digits(((inDay / 60_000) | 0) % 60, 2);
    out.byte(COLON);
    out.digits(((inDay / 1000) | 0) % 60, 2);
    out.byte(DOT);
    out.digits(inDay, 3);
    out.literal(END_OF_TIME);
  };
}
