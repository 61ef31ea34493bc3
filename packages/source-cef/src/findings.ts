// Puts what the kernel found wrong with records into words.
import { quoted, typeName, type Loss, type RecordBlock, type RecordNotes } from "@headrace/core";
import { Finding, Syntax } from "./constants.js";
import type { Cell, Kernel } from "./kernel.js";
import type { Settings } from "./options.js";
import { describeJson, describeQuotes, describeTable, parseCalls, type Wording } from "./wrappers.js";

type LossKind = Parameters<RecordNotes["lost"]>[1];

const UNKEYED = "_unkeyed";
const WIDEN =
  "Set maxRecords=-1 to sample every record, add the key to a schema, or set rescuedDataColumn to keep its values.";
const MAY_CONTINUE = "if it continues the line before, set multiLine=true";
/** Names with one separator between them. */
const TABLE_HEADER = /^"?[\w@][\w .@-]*"?(?:([,;\t])"?[\w@][\w .@-]*"?)(?:\1"?[\w@][\w .@-]*"?)*$/;
const MAX_HEADER_BYTES = 4096;

/** The notes of one batch, by its rows. */
export class BatchNotes implements RecordNotes {
  readonly causes = new Map<number, string>();
  readonly #notes: RecordNotes;
  readonly #first: number;
  readonly #isStrict: boolean;

  /** The batch starts at the block's record `first`. With `isStrict`, a bad value makes its record malformed. */
  constructor(notes: RecordNotes, first: number, isStrict: boolean) {
    this.#notes = notes;
    this.#first = first;
    this.#isStrict = isStrict;
  }

  malformed(row: number, cause: string): void {
    if (!this.causes.has(row)) this.causes.set(row, cause);
    this.#notes.malformed(this.#first + row, cause);
  }

  skip(row: number): void {
    this.#notes.skip(this.#first + row);
  }

  lost(row: number, kind: LossKind, describe: () => Loss): void {
    if (!this.#isStrict || kind !== "bad-value") return this.#notes.lost(this.#first + row, kind, describe);
    const { name, value, type } = describe();
    this.malformed(row, `the value ${quoted(String(value))} of ${quoted(name)} is not a valid ${typeName(type!)}`);
  }

  doubt(row: number, kind: string, describe: () => Wording, count?: number): void {
    this.#notes.doubt?.(this.#first + row, kind, describe, count);
  }
}

export function unknownKey(name: string, kernel: Kernel, cell: Cell): Loss {
  return { name, value: kernel.value(cell), remedy: WIDEN };
}

/** `block` is given for its first batch, which may hold a file's first line. */
export function noteFindings(kernel: Kernel, settings: Settings, notes: BatchNotes, block?: RecordBlock): void {
  kernel.forEachFinding((kind, row, address) => {
    if (kind <= Finding.UnknownLabel) return noteStray(kind, kernel, address, notes);
    const cell = kernel.cellAt(address);
    if (kind === Finding.Empty) return notes.skip(row);
    if (kind >= Finding.SecondEvent)
      return notes.doubt(row, doubtKind(kind), () => describeDoubt(kind, kernel.text(cell), settings));

    notes.malformed(row, causeOf(kind, cell, settings));
    const mayBeHeader = kind === Finding.NoOpening && row === 0 && cell.end - cell.start <= MAX_HEADER_BYTES;
    if (mayBeHeader && block && TABLE_HEADER.test(kernel.text(cell)) && block.lineOf?.(0) === 1)
      notes.doubt(row, "wrapped-record", () =>
        describeTable("the first line looks like the header of a table", settings.dialect.title.toLowerCase()),
      );
  });
}

function noteStray(kind: Finding, kernel: Kernel, address: number, notes: BatchNotes): void {
  const cell = kernel.cellAt(address);
  if (kind === Finding.UnknownKey)
    notes.lost(cell.row, "unknown-field", () => unknownKey(kernel.keyAt(address), kernel, cell));
  else if (kind === Finding.Duplicate)
    notes.lost(cell.row, "duplicate-field", () => ({ name: kernel.keyAt(address), value: kernel.value(cell) }));
  else if (kind === Finding.Unkeyed) {
    notes.lost(cell.row, "unknown-field", () => ({
      name: UNKEYED,
      value: kernel.text(cell).trim(),
      message: "the extension starts with text that has no key",
      remedy: `Set rescuedDataColumn to keep it, as ${UNKEYED}.`,
    }));
  }
}

function causeOf(kind: Finding, { start, end }: Cell, { dialect, multiLine, isColumn }: Settings): string {
  const { syntax, title, headerNames } = dialect;
  const isCef = syntax === Syntax.Cef;
  const lack =
    syntax === Syntax.Syslog
      ? "the line starts with no syslog priority or time"
      : `the line has no "${isCef ? "CEF:0" : "LEEF:1.0"}|" marker`;
  switch (kind) {
    case Finding.NoOpening:
      return multiLine || isColumn ? lack : `${lack}; ${MAY_CONTINUE}`;
    case Finding.OtherMarker:
      return `${lack}, but is ${isCef ? "LEEF, which the format leef" : "CEF, which the format cef"} reads`;
    case Finding.ShortHeader:
      return `the ${title} header ends before ${headerNames[end - start]}`;
    case Finding.LongHeader:
      return `the ${title} header has more than ${headerNames.length} fields: one is spare, or holds a pipe that is not escaped`;
    case Finding.SeveralRecords:
      return `the ${isColumn ? "cell" : "counted record"} holds several records, and only the first was read`;
    case Finding.BadPriority:
      return "the syslog priority is above 191";
    case Finding.BadStructuredData:
      return "the structured data is not as RFC 5424 says, and was left in the message";
    default:
      return lack;
  }
}

function doubtKind(kind: Finding): string {
  if (kind === Finding.SecondEvent) return "joined-records";
  return kind >= Finding.InJson ? "wrapped-record" : "relay-leftover";
}

/** `text` is what the finding is about. */
function describeDoubt(kind: Finding, text: string, settings: Settings): Wording {
  const format = settings.dialect.title.toLowerCase();
  switch (kind) {
    case Finding.SecondEvent:
      return {
        message: `the record holds a second event, ${quoted(text)}, which was read as part of the first`,
        remedy:
          "If each follows its length, set framing=octet-counted. Otherwise the sender must end each event with a line break, and escape the signs in one that it quotes.",
      };
    case Finding.OctalRemoved:
      return {
        message: `${quoted(text)}, a relay's spelling of a control character, was removed from the end of a value`,
        remedy: `If every line ends in it, say so with end.of.record=${text}. To keep it, set framing=lines.`,
      };
    case Finding.OctalKept:
      return {
        message: `a value holds ${quoted(text)}, which may be a relay's spelling of a control character`,
        remedy: "It was kept. In rsyslog, $EscapeControlCharactersOnReceive turns such spellings off.",
      };
    case Finding.QuotesRemoved:
      return {
        message: "the event stands in quotes, which were removed",
        remedy: `If the file is CSV, read it as csv, and then ${parseCalls([["_c0", format]])}.`,
      };
    case Finding.Repeated:
      return {
        message: `the line says "message repeated ${text} times", and gave one row`,
        remedy: "With syslog=true the count is in syslogPrefix. In rsyslog, $RepeatedMsgReduction turns this off.",
      };
    case Finding.InJson:
      return describeJson(text, format);
    case Finding.InQuotes:
      return describeQuotes(format);
    default:
      return describeTable("the event is a field of a table, so its quotes or its last value may be wrong", format);
  }
}
