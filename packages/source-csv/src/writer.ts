import { readFileSync } from "node:fs";
import { timePatternFormatter, type FormatWriter } from "@headrace/core";
import { TextKernels, type Kernel, type TextExports } from "@headrace/core/kernel";
import { cellWriter, defused, encloser, loneNull, patternOf, riskyCharacters } from "./cell-text.js";
import { csvWriteOptions, dialectOf, type CsvWriteOptions } from "./options.js";

interface Exports extends TextExports {
  setQuoting(quote: number, escape: number, quotesAll: boolean): void;
  addRisky(code: number): void;
  setCleaning(defusesFormulas: boolean, trimsStart: boolean, trimsEnd: boolean): void;
  setTexts(nullLength: number, emptyLength: number, lineSepLength: number): number;
}

const kernels = new TextKernels<Exports>(() => readFileSync(new URL("write.wasm", import.meta.url)));

export const csvWriter: FormatWriter<typeof csvWriteOptions> = {
  extensions: [".csv", ".tsv"],
  options: csvWriteOptions,
  joinable: true,
  createEncoder(schema, options, host) {
    const { fields } = schema;
    const { sep, lineSep = "\n" } = dialectOf(options);
    const enclose = encloser(options);
    for (const pattern of [options.dateFormat, options.timestampFormat])
      timePatternFormatter(pattern ?? "", options.timeZone);
    const header = (): string => fields.map(({ name }) => enclose(defused(name, name, options, host))).join(sep);
    return {
      borrowsBatches: true,
      start: () => Buffer.from(options.header ? header() + lineSep : ""),
      encode: kernels.encoder(schema, {
        row: { leads: fields.map((_, index) => (index > 0 ? sep : "")), nullText: options.nullValue, closing: lineSep },
        configure: configurer(options, enclose("")),
        isCustom: (type) => patternOf(type, options) !== undefined,
        cellText(index, column) {
          const read = cellWriter(fields[index], column, options, host);
          return (row) => enclose(read(row)!);
        },
        rowText: () => loneNull(fields[0], enclose, host) + lineSep,
      }),
    };
  },
};

function configurer(options: CsvWriteOptions, emptyText: string): (kernel: Kernel<Exports>) => void {
  const dialect = dialectOf(options);
  const { quote, escape, lineSep = "\n" } = dialect;
  const nullBytes = Buffer.from(options.nullValue);
  const emptyBytes = Buffer.from(emptyText);
  const texts = Buffer.concat([nullBytes, emptyBytes]);
  return (kernel) => {
    const { wasm } = kernel;
    wasm.setQuoting(quote ? quote.charCodeAt(0) : 0, escape ? escape.charCodeAt(0) : 0, options.quoteAll);
    for (const character of riskyCharacters(dialect)) wasm.addRisky(character.charCodeAt(0));
    wasm.setCleaning(options.escapeFormulas, options.ignoreLeadingWhiteSpace, options.ignoreTrailingWhiteSpace);
    kernel.put(wasm.setTexts(nullBytes.length, emptyBytes.length, Buffer.byteLength(lineSep)), texts);
  };
}
