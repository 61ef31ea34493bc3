// What a time with no year takes its year from. src/time/years.ts has the same rules, for the times that are deferred.
import { Anchor, MAX_DAYS_AHEAD } from "../src/constants";
import { DAY_MICROS } from "../../../kernel/calendar";
import { column } from "./column";
import { lineAt } from "./memory";
import { INVALID } from "../../../kernel/parse-numbers";
import { rowCount } from "./records";

/** The mean length of a year. */
const YEAR_MICROS: i64 = 31_556_952_000_000;

/** Times in 1970, or more than this long after it, stand for "unknown" and "never". They lend no year. */
const MAX_YEARS: i64 = 300;

/** Set by a fill step that stopped at a time with no year, because the lines' anchors are not known yet. */
export let needsAnchors = false;
export let defaultYear = 0;

let defaultAnchor = INVALID;
let usesLine = false;
let hasAnchors = false;

/** Without `fromLine`, the user chose the year or the anchor, so neither is a guess. */
export function setYearRule(fromLine: bool, year: i32, hasAnchor: bool, anchor: i64): void {
  usesLine = fromLine;
  defaultYear = year;
  defaultAnchor = hasAnchor ? anchor : INVALID;
}

export function forgetAnchors(): void {
  hasAnchors = needsAnchors = false;
}

export function clearAnchors(): void {
  for (let row = 0; row < rowCount; row++) lineAt(row).anchorKind = Anchor.None;
  hasAnchors = true;
  needsAnchors = false;
}

/** Makes the times of the column that was last filled the anchors of the lines that have none. */
export function addAnchors(kind: Anchor): void {
  for (let row = 0; row < rowCount; row++) {
    const line = lineAt(row);
    const time = load<i64>(column.values + row * 8);
    if (line.anchorKind != Anchor.None || time < YEAR_MICROS || time > MAX_YEARS * YEAR_MICROS) continue;
    line.anchorKind = kind;
    line.anchor = time;
  }
}

/** Whether the fill step can go on. */
export function knowsAnchors(): bool {
  needsAnchors = usesLine && !hasAnchors;
  return !needsAnchors;
}

/** The time that a row's times with no year are nearest to, or INVALID. */
export function anchorOf(row: i32): i64 {
  const line = lineAt(row);
  const isChosen = line.anchorKind == Anchor.Event || (line.anchorKind == Anchor.Remote && defaultAnchor == INVALID);
  return usesLine && isChosen ? line.anchor : defaultAnchor;
}

export function isGuess(row: i32, time: i64): bool {
  if (!usesLine || lineAt(row).anchorKind == Anchor.Event) return false;
  return defaultAnchor == INVALID || time > defaultAnchor + MAX_DAYS_AHEAD * DAY_MICROS;
}

/** It may be one off, around New Year and before 1970. */
export function roughYear(time: i64): i32 {
  return 1970 + <i32>(time / YEAR_MICROS);
}
