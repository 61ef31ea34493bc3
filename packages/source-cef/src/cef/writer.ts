import {
  HeadraceError,
  quoted,
  storedReader,
  isValid,
  textReader,
  timePatternFormatter,
  Type,
  type Column,
  type Field,
  type FormatWriter,
  type Host,
  type Schema,
  type Static,
} from "@headrace/core";
import { cefDialect } from "./dictionary.js";
import { HEADER_NAMES, headerIndex } from "./header.js";

const TIME_FORMS = ["", " yyyy"].flatMap((year) =>
  ["", ".SSS"].flatMap((millis) => ["", " zzz"].map((zone) => `MMM dd${year} HH:mm:ss${millis}${zone}`)),
);
/** A batch's size is guessed from its lines so far, which may be unusual. */
const HEADROOM = 1.25;
const MAX_GUESSED_BYTES = 32 << 20;
const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "=": "\\=", "\n": "\\n", "\r": "\\r" };

const options = Type.Object({
  nullValue: Type.String({ default: "-", description: "The text for null." }),
  omitNulls: Type.Boolean({ default: false, description: "Leaves out the keys of null values." }),
  dateFormat: Type.Enum([...TIME_FORMS, "millis"], {
    default: TIME_FORMS.at(-1),
    description: "One of the standard's forms of time.",
  }),
});

export type CefWriteOptions = Static<typeof options>;

export const cefWriter: FormatWriter<typeof options> = {
  extensions: [".log", ".cef"],
  options,
  joinable: true,
  createEncoder(schema, settings, host) {
    const header = headerPositions(schema);
    const keys = schema.fields.map((_, position) => position).filter((position) => !header.includes(position));
    const illegal = keys.map((position) => schema.fields[position].name).find((name) => !cefDialect.isKey(name));
    if (illegal !== undefined)
      throw new HeadraceError(
        "INVALID_SCHEMA",
        `The column ${quoted(illegal)} is not a legal CEF key. Drop it, or read without pivotFields.`,
      );
    return {
      borrowsBatches: true,
      encode({ columns, numRows }) {
        const fields = header.map((position, index) =>
          headerReader(schema.fields[position], columns[position], index, host),
        );
        const pairs = keys.map((position) => pairReader(schema.fields[position], columns[position], settings, host));
        return joinedLines(numRows, (row) => {
          const extension = pairs
            .map((read) => read(row))
            .filter(Boolean)
            .join(" ");
          if (/[ \t]$/.test(extension)) changed(host, "the last value of a line ends in blanks, which readers drop");
          return `${fields.map((read) => read(row)).join("|")}|${extension}\n`;
        });
      },
    };
  },
};

/** With thousands of keys a batch's text is tens of megabytes, so each line becomes bytes at once. */
function joinedLines(count: number, lineOf: (row: number) => string): Uint8Array {
  let bytes = Buffer.allocUnsafeSlow(0);
  let length = 0;
  for (let row = 0; row < count; row++) {
    const line = lineOf(row);
    const end = length + Buffer.byteLength(line);
    if (end > bytes.length) {
      const expected = Math.min(Math.ceil((end / (row + 1)) * count), end + MAX_GUESSED_BYTES);
      const larger = Buffer.allocUnsafeSlow(Math.ceil(expected * HEADROOM));
      bytes.copy(larger, 0, 0, length);
      bytes = larger;
    }
    length += bytes.write(line, length);
  }
  return bytes.subarray(0, length);
}

/** The header's columns may have either preset's names, in any case and at any position. */
function headerPositions({ fields }: Schema): number[] {
  return HEADER_NAMES.map((name, index) => {
    const matching = fields.filter((field) => headerIndex(field.name) === index);
    const chosen =
      matching.find((field) => field.name.startsWith("CEF_")) ??
      matching.find((field) => field.name === name) ??
      matching[0];
    if (chosen) return fields.indexOf(chosen);
    throw new HeadraceError(
      "INVALID_SCHEMA",
      `To write CEF, the columns must include ${HEADER_NAMES.join(", ")}. ${name} is missing.`,
    );
  });
}

function headerReader({ name, type }: Field, column: Column, index: number, host: Host): (row: number) => string {
  const read = textReader(type, column);
  return (row) => {
    const text = read(row);
    const version = index === 0 ? /(?:^|CEF: *)(\d+)$/.exec(text ?? "")?.[1] : undefined;
    if (text === null || (index === 0 && version === undefined)) {
      const found = text === null ? "is null" : `is ${quoted(text)}, not a version such as CEF:0`;
      throw new HeadraceError(
        "INVALID_ARGUMENT",
        `A CEF header cannot be written where ${name} ${found}. Filter such rows out, or read with mode=dropmalformed.`,
      );
    }
    if (version !== undefined) return `CEF:${version}`;
    if (/[\r\n]/.test(text)) changed(host, `a line break in ${name} became a space`);
    return text.replace(/[\\|]/g, "\\$&").replace(/\r\n?|\n/g, " ");
  };
}

function pairReader(
  { name, type }: Field,
  column: Column,
  { nullValue, omitNulls, dateFormat }: CefWriteOptions,
  host: Host,
): (row: number) => string {
  let read = textReader(type, column);
  if (type === "timestamp") {
    const stored = storedReader(type, column);
    const format =
      dateFormat === "millis" ? (micros: bigint) => String(micros / 1000n) : timePatternFormatter(dateFormat);
    read = (row) => {
      if (!isValid(column, row)) return null;
      if ((stored(row) as bigint) % 1000n !== 0n) changed(host, `a time in ${name} was cut to milliseconds`);
      return format(stored(row) as bigint);
    };
  }
  const pairOf = (text: string): string => `${name}=${text.replace(/[\\=\n\r]/g, (char) => ESCAPES[char])}`;
  const nullPair = omitNulls ? "" : pairOf(nullValue);
  return (row) => {
    const text = read(row);
    if (text === null) return nullPair;
    if (text === nullValue)
      changed(
        host,
        `a value of ${name} is ${quoted(nullValue)}, which will be read as null`,
        "Write and read with another nullValue.",
      );
    return pairOf(text);
  };
}

function changed(host: Host, message: string, remedy = "CEF cannot hold it; JSON and Arrow can."): void {
  host.report("changed-value", () => ({ message, remedy }));
}
