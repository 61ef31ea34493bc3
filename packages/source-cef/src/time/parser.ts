import {
  epochMicros,
  findZone,
  fixedOffset,
  HeadraceError,
  timePatternParser,
  valueConverter,
  zoneOption,
  type TimeParts,
  type Zone,
} from "@headrace/core";
import type { EpochUnit, Settings } from "../options.js";
import { compactParts, readEpoch } from "./epochs.js";
import { usualParts, type MonthReader } from "./forms.js";
import { isUsualPattern, Patterns } from "./patterns.js";
import { withYear, yearRule, type LineAnchor, type YearDoubt, type YearRule } from "./years.js";
import { abbreviations } from "./zones.js";

/** What its line and its column say of a time. */
export interface TimeContext {
  readonly unit?: EpochUnit;
  /** The text of `dtz`. */
  readonly zone?: string;
  /** The text of `devTimeFormat`. */
  readonly pattern?: string;
  /** Another time on the line. Without this, a time with no year is left out. */
  readonly anchor?: () => LineAnchor;
}

export interface Reading {
  /** Since 1970. */
  readonly micros: bigint;
  /** Set where the time rests on a guess: about its year or its zone, or that a number is in this unit. */
  readonly doubt?: YearDoubt | "unknown-zone" | EpochUnit;
}

/** Reads every form of time. The kernel reads the commonest by itself, and must agree with this. */
export class TimeParser {
  readonly defaultZone: Zone;
  /** That of the `timeZone` option, unless it has summer time. */
  readonly defaultOffset: number | undefined;
  years: YearRule;
  /** Hears of each zone of a fixed offset that a time names. */
  onFixedZone: ((name: string, offset: number) => void) | undefined;
  readonly #abbreviations: Map<string, string>;
  readonly #custom: ((text: string) => TimeParts | undefined) | undefined;
  readonly #localMonth: MonthReader | undefined;
  readonly #hasZoneOption: boolean;
  readonly #patterns: Patterns;
  readonly #inRange = valueConverter("timestamp", () => 0);

  constructor(settings: Settings) {
    const { timeZone = "UTC", timestampFormat, locale } = settings;
    this.defaultZone = zoneOption(timeZone);
    this.defaultOffset = fixedOffset(timeZone);
    this.#hasZoneOption = settings.timeZone !== undefined;
    this.years = yearRule(settings);
    this.#abbreviations = abbreviations(settings.zoneAbbreviations);
    this.#custom = timestampFormat === undefined ? undefined : timePatternParser(timestampFormat, locale);
    this.#localMonth = locale === undefined ? undefined : monthReader(locale);
    this.#patterns = new Patterns(locale);
  }

  /** The zone is the text's own, else a valid one of the line, else the option's. */
  read(text: string, context: TimeContext): Reading | undefined {
    const parts = this.partsOf(text, context);
    if (!parts) return this.#fromEpoch(text, context.unit);
    const lineZone = parts.zone === undefined && context.zone ? this.zone(context.zone) : undefined;
    const zone = parts.zone === undefined ? (lineZone ?? this.defaultZone) : this.zone(parts.zone);
    if (!zone) return undefined;
    const reading = this.#inZone(parts, zone, context);
    const isZoneLost = parts.zone === undefined && context.zone && !lineZone && !this.#hasZoneOption;
    return reading && isZoneLost && !reading.doubt ? { micros: reading.micros, doubt: "unknown-zone" } : reading;
  }

  /** The user's pattern comes first, then the line's, then the usual forms. */
  partsOf(text: string, { pattern, unit }: TimeContext = {}): TimeParts | undefined {
    const byLine = (): TimeParts | undefined => (pattern ? this.#patterns.parse(pattern, text) : undefined);
    const usual = (): TimeParts | undefined =>
      usualParts(text, this.#localMonth) ?? (unit === undefined ? compactParts(text) : undefined);
    return this.#custom?.(text) ?? (pattern && isUsualPattern(pattern) ? (usual() ?? byLine()) : (byLine() ?? usual()));
  }

  zone(name: string): Zone | undefined {
    const meaning = this.#abbreviations.get(name.toUpperCase()) ?? name;
    const offset = fixedOffset(meaning);
    if (offset !== undefined && /^[A-Za-z+-]\S*$/.test(name)) this.onFixedZone?.(name, offset);
    return findZone(meaning);
  }

  #inZone(parts: TimeParts, zone: Zone, { anchor }: TimeContext): Reading | undefined {
    const { year } = parts;
    if (year === undefined)
      return anchor && withYear(parts, zone, this.years, this.years.fromLine ? anchor() : undefined);
    const micros = epochMicros({ ...parts, year }, zone);
    return micros === undefined ? undefined : { micros };
  }

  #fromEpoch(text: string, unit: EpochUnit | undefined): Reading | undefined {
    const epoch = readEpoch(text, unit);
    if (!epoch || this.#inRange(epoch.micros) === undefined) return undefined;
    return { micros: epoch.micros, doubt: epoch.doubtfulUnit };
  }
}

/** So that a wrong option fails the load, and not each task. */
export function checkTimeOptions(settings: Settings, isColumn = false): void {
  if (isColumn && settings.nearestTo === "file")
    throw new HeadraceError("INVALID_OPTION", "A column has no file time. Set nearestTo to now, or to an instant.");
  new TimeParser(settings);
}

export function monthReader(locale: string): MonthReader {
  const parse = timePatternParser("MMM", locale);
  return (name) => parse(name)?.month;
}
