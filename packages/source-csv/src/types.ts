import { valueConverter, type DataType } from "@headrace/core";
import { cellReader, COMMA_NUMBER, localParts, plainNumber, POINT_NUMBER, type Habit } from "./cells.js";
import { Plain } from "./constants.js";
import type { CsvOptions } from "./options.js";

/** What a column could be. A value rules out the readings that it does not fit, and the first that is left wins. */
const READINGS = [
  "int",
  "long",
  "whole",
  "double",
  "date",
  "timestamp",
  "boolean",
  "decimalComma",
  "groupedCommas",
  "groupedPoints",
  "dayFirst",
  "monthFirst",
] as const;

type Reading = (typeof READINGS)[number];

/** Leading zeros and plus signs mark codes and telephone numbers, which a number would not give back. */
const WHOLE = /^-?(?:0|[1-9]\d{0,37})$/;
const REAL = /^-?(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

/** Integers from `least` to `most`, and numbers with a fraction that have up to `longest` characters. */
export interface PlainNumbers {
  readonly least: bigint;
  readonly most: bigint;
  readonly longest: number;
}

/** The readings whose limits on the length of a plain number are known to `settled`. */
const OF_ANY_LENGTH: readonly Reading[] = ["int", "long", "whole", "double", "decimalComma", "groupedCommas"];

const upTo = (most: bigint, longest = 0): PlainNumbers => ({ least: -most, most, longest });
const SHORT_INTS: PlainNumbers = { least: -99_999_999n, most: 999_999_999n, longest: 0 };
const INTS = upTo(2n ** 31n - 1n);
const SHORT_LONGS = upTo(10n ** 15n - 1n);
const SAFE_LONGS = upTo(2n ** 53n - 1n);
const LONGS = upTo(2n ** 63n - 1n);
const SHORT_REALS = upTo(SHORT_LONGS.most, 15);
const REALS = upTo(SHORT_LONGS.most, 100);

export interface Verdict {
  readonly type: DataType;
  readonly habit?: Habit;
  /** Why it was left as text, and the option that would settle it. */
  readonly doubt?: readonly [cause: string, remedy: string];
}

/** Gathers the evidence on one column's type. */
export class TypeVote {
  /** A value that the verdict can quote. */
  example: string | undefined;
  readonly #tests: Readonly<Record<Reading, (text: string) => boolean>>;
  readonly #separator: string | undefined;
  #readings: Reading[];
  #digits = 0;
  #hasTime = false;
  #hasComma = false;

  constructor(options: CsvOptions) {
    const fits = (type: "int" | "long" | "double" | "date" | "timestamp" | "boolean"): ((text: string) => boolean) => {
      const read = type === "date" || type === "timestamp" ? cellReader(type, undefined, options) : undefined;
      const convert = valueConverter(type, () => 0);
      return (text) => convert(read ? read(text) : text) !== undefined;
    };
    const [int, long, double] = [fits("int"), fits("long"), fits("double")];
    const special = [options.nanValue, options.positiveInf, options.negativeInf];
    const short = (text: string): boolean => text.replace(/\D/g, "").length <= 15;
    this.#separator = options.decimalSeparator;
    this.#tests = {
      int: (text) => WHOLE.test(text) && int(text),
      long: (text) => WHOLE.test(text) && long(text),
      whole: (text) => WHOLE.test(text),
      double: (text) =>
        REAL.test(text)
          ? text.length < 16
            ? !/[eE]/.test(text) || double(text)
            : /[.eE]/.test(text)
              ? double(text)
              : Number.isSafeInteger(+text)
          : special.includes(text),
      date: fits("date"),
      timestamp: fits("timestamp"),
      boolean: fits("boolean"),
      decimalComma: (text) => COMMA_NUMBER.test(text) && text[0] !== "+" && short(text),
      groupedCommas: (text) => POINT_NUMBER.test(text),
      groupedPoints: (text) => /^-?[1-9]\d{0,2}(\.\d{3})*$|^0$/.test(text),
      dayFirst: (text) => localParts(text, true) !== undefined,
      monthFirst: (text) => localParts(text, false) !== undefined,
    };
    this.#readings = READINGS.filter(
      (reading) => (reading !== "date" || options.preferDate) && !(this.#separator && /Comma|Points/.test(reading)),
    );
  }

  /** Whether the column is text, whatever else comes. */
  get decided(): boolean {
    return this.#readings.length === 0;
  }

  /** The values that could change nothing, if the column's best reading has such. */
  get settled(): PlainNumbers | Plain | undefined {
    if (this.example === undefined || this.#separator !== undefined) return undefined;
    const has = (reading: Reading): boolean => this.#readings.includes(reading);
    // A longer value may still rule out another reading.
    const onlyShort = this.#readings.some((reading) => !OF_ANY_LENGTH.includes(reading));
    switch (this.#readings[0]) {
      case "int":
        return onlyShort ? SHORT_INTS : INTS;
      case "long":
        if (onlyShort || has("decimalComma")) return SHORT_LONGS;
        return has("double") ? SAFE_LONGS : LONGS;
      case "double":
        if (has("decimalComma")) return undefined;
        return onlyShort ? SHORT_REALS : REALS;
      case "date":
        return Plain.Date;
      case "timestamp":
        return this.#readings.length === 1 ? Plain.Timestamp : undefined;
      case "boolean":
        return Plain.Boolean;
      default:
        return undefined;
    }
  }

  add(given: string): void {
    const trimmed = given.trim();
    if (trimmed === "") return;
    const text = this.#separator ? plainNumber(trimmed, this.#separator) : trimmed;
    const kept = this.#readings.filter((reading) =>
      this.#tests[reading](reading === "date" || reading === "timestamp" ? trimmed : text),
    );
    if (kept[0] !== this.#readings[0] || this.example === undefined) this.example = trimmed;
    this.#readings = kept;
    if (kept.includes("whole")) this.#digits = Math.max(this.#digits, text.replace("-", "").length);
    this.#hasComma ||= text.includes(",");
    this.#hasTime ||= text.includes(":");
  }

  get hasDecimalCommas(): boolean {
    return this.verdict(false).habit === "decimalComma";
  }

  /** `commaFile` says that other columns have decimal commas, so that `1.234` may be a thousand and more. */
  verdict(commaFile: boolean): Verdict {
    const has = (reading: Reading): boolean => this.#readings.includes(reading);
    const [best] = this.#readings;
    const ambiguous: Verdict = {
      type: "string",
      doubt: ["may have a decimal mark or a thousands separator", 'Set decimalSeparator to "." or ",".'],
    };
    if (this.example === undefined || best === undefined) return { type: "string" };
    if (best === "whole") return { type: { kind: "decimal", precision: this.#digits, scale: 0 } };
    if (best === "double" && commaFile && has("groupedPoints")) return ambiguous;
    if (best === "decimalComma") return has("groupedCommas") ? ambiguous : { type: "double", habit: best };
    if (best === "groupedCommas" || best === "groupedPoints")
      return this.#hasComma || best === "groupedPoints" ? ambiguous : { type: "string" };
    if (best !== "dayFirst" && best !== "monthFirst") return { type: best };
    if (has("dayFirst") && has("monthFirst"))
      return {
        type: "string",
        doubt: ["may have the day or the month first", "Set dateFormat or timestampFormat, as in dd/MM/yyyy."],
      };
    return { type: this.#hasTime ? "timestamp" : "date", habit: best };
  }
}
