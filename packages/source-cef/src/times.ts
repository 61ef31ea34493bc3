import {
  valueConverter,
  epochMicros,
  findZone,
  fixedOffset,
  HeadraceError,
  quoted,
  timePatternParser,
  zoneOption,
  type TimeParts,
  type Zone,
} from "@headrace/core";
import type { Settings } from "./options.js";

/** Where an abbreviation is ambiguous, the meaning is the one that Java gives it. */
const ABBREVIATIONS =
  "WET=+0,WEST=+1,BST=+1,CET=+1,CEST=+2,MET=+1,MEST=+2,EET=+2,EEST=+3,MSK=+3,WAT=+1,CAT=+2,SAST=+2,EAT=+3,IDT=+3,GST=+4,PKT=+5," +
  "IST=+5:30,ICT=+7,WIB=+7,SGT=+8,HKT=+8,PHT=+8,MYT=+8,AWST=+8,JST=+9,KST=+9,ACST=+9:30,ACDT=+10:30,AEST=+10,AEDT=+11,NZST=+12," +
  "NZDT=+13,NST=-3:30,NDT=-2:30,BRT=-3,ART=-3,AST=-4,ADT=-3,EST=-5,EDT=-4,CST=-6,CDT=-5,MST=-7,MDT=-6,PST=-8,PDT=-7,AKST=-9,AKDT=-8,HST=-10";

const MONTH_FIRST =
  /^(?:(\d{4}) )?([\p{L}.]+) {1,2}(\d\d?) (?:(\d{4}) )?(\d\d?):(\d\d):(\d\d)(?:[.,](\d{1,9}))? ?([A-Za-z+-]\S*)?$/u;
const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[Tt ](\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?([A-Za-z+-]\S*)?)?$/;
const MONTHS = "january february march april may june july august september october november december".split(" ");
const NANOS_PER = { seconds: 1_000_000_000n, millis: 1_000_000n, micros: 1000n, nanos: 1n };

/** Reads every form of time. The kernel reads the commonest by itself, and must agree with this. */
export class TimeParser {
  /** That of the `timeZone` option, unless it has summer time. */
  readonly defaultOffset: number | undefined;
  readonly #settings: Settings;
  readonly #defaultZone: Zone;
  readonly #abbreviations: Map<string, string>;
  readonly #nearestTo: bigint | undefined;
  readonly #custom: ((text: string) => TimeParts | undefined) | undefined;
  readonly #localMonth: ((text: string) => TimeParts | undefined) | undefined;
  readonly #onFixedZone: (name: string, offset: number) => void;
  readonly #inRange = valueConverter("timestamp", () => 0);

  constructor(settings: Settings, onFixedZone: (name: string, offset: number) => void) {
    const { timeZone = "UTC", nearestTo, timestampFormat, locale, zoneAbbreviations = [] } = settings;
    this.#settings = settings;
    this.#onFixedZone = onFixedZone;
    this.#defaultZone = zoneOption(timeZone);
    this.defaultOffset = fixedOffset(timeZone);
    this.#abbreviations = new Map([...ABBREVIATIONS.split(","), ...zoneAbbreviations].map(abbreviation));
    this.#custom = timestampFormat === undefined ? undefined : timePatternParser(timestampFormat, locale);
    this.#localMonth = locale === undefined ? undefined : timePatternParser("MMM", locale);
    this.#nearestTo = nearestTo === undefined ? undefined : (this.#inRange(nearestTo) as bigint | undefined);
    if (nearestTo !== undefined && this.#nearestTo === undefined) {
      throw new HeadraceError(
        "INVALID_OPTION",
        `nearestTo must be an ISO 8601 instant such as 2024-03-17T00:00Z, not ${quoted(nearestTo)}.`,
      );
    }
  }

  /** Microseconds since 1970, or undefined. The zone is the text's own, else a valid `deviceZone`, else the option's. */
  parse(text: string, deviceZone?: string, millis = false): bigint | undefined {
    const custom = this.#custom?.(text);
    if (!custom && /^-?\d{1,19}$/.test(text)) return this.#fromEpoch(text, millis);
    const parts = custom ?? this.#usualParts(text);
    if (!parts) return undefined;
    const zone =
      parts.zone === undefined
        ? ((deviceZone ? this.#zone(deviceZone) : undefined) ?? this.#defaultZone)
        : this.#zone(parts.zone);
    if (!zone) return undefined;
    const target = this.#nearestTo;
    if (parts.year !== undefined || target === undefined)
      return epochMicros({ ...parts, year: parts.year ?? this.#settings.year }, zone);

    const year = new Date(Number(target / 1000n)).getUTCFullYear();
    const distance = (micros: bigint): number => Math.abs(Number(micros - target));
    const candidates = [year - 1, year, year + 1].flatMap(
      (candidate) => epochMicros({ ...parts, year: candidate }, zone) ?? [],
    );
    return candidates.sort((a, b) => distance(a) - distance(b)).at(0);
  }

  #fromEpoch(text: string, millis: boolean): bigint | undefined {
    const digits = text.replace("-", "").length;
    const byDigits = digits <= 10 ? "seconds" : digits <= 13 ? "millis" : digits <= 16 ? "micros" : "nanos";
    const unit = millis ? "millis" : this.#settings.epochUnit;
    return this.#inRange((BigInt(text) * NANOS_PER[unit === "auto" ? byDigits : unit]) / 1000n) as bigint | undefined;
  }

  #usualParts(text: string): TimeParts | undefined {
    const iso = ISO.exec(text);
    if (iso) {
      const [, year, month, day, hour = 0, minute = 0, second = 0, fraction, zone] = iso;
      return { year: +year, month: +month, day: +day, hour: +hour, minute: +minute, second: +second, fraction, zone };
    }
    const match = MONTH_FIRST.exec(text);
    if (!match || (match[1] && match[4])) return undefined;
    const [, yearFirst, name, day, year = yearFirst, hour, minute, second, fraction, zone] = match;
    const word = name.toLowerCase();
    const month =
      MONTHS.findIndex((full) => word === full || word === full.slice(0, 3)) + 1 || this.#localMonth?.(name)?.month;
    return month
      ? {
          year: year ? +year : undefined,
          month,
          day: +day,
          hour: +hour,
          minute: +minute,
          second: +second,
          fraction,
          zone,
        }
      : undefined;
  }

  #zone(name: string): Zone | undefined {
    const meaning = this.#abbreviations.get(name.toUpperCase()) ?? name;
    const offset = fixedOffset(meaning);
    if (offset !== undefined && /^[A-Za-z+-]\S*$/.test(name)) this.#onFixedZone(name, offset);
    return findZone(meaning);
  }
}

function abbreviation(entry: string): [string, string] {
  const [name, zone = ""] = entry.split("=").map((part) => part.trim());
  if (findZone(zone)) return [name.toUpperCase(), zone];
  throw new HeadraceError(
    "INVALID_OPTION",
    `Each of zoneAbbreviations must be like IST=+05:30 or CST=Asia/Shanghai, not ${quoted(entry)}.`,
  );
}
