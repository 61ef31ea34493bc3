import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { DAY_SECONDS, type Zone } from "./calendar.js";

export const UTC: Zone = () => 0;

const OFFSET = /^(?:UTC|GMT|UT)?([+-])(\d\d?)(?::?(\d\d)(?::?(\d\d))?)?$/i;
const MAX_CACHED = 10_000;
const regions = new Map<string, Zone | undefined>();

/** The seconds ahead of UTC of `Z`, `UTC`, `+0200`, `GMT-05:30` and the like. */
export function fixedOffset(text: string): number | undefined {
  if (/^(?:Z|UTC|GMT|UT)$/i.test(text)) return 0;
  const [, sign, hours, minutes = 0, seconds = 0] = OFFSET.exec(text) ?? [];
  const offset = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  if (!(offset <= 18 * 3600) || Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  return sign === "-" ? 0 - offset : offset;
}

/** The zone for an offset, or for a region such as `Europe/Berlin`. Abbreviations are ambiguous, and give undefined. */
export function findZone(name: string): Zone | undefined {
  const offset = fixedOffset(name);
  if (offset !== undefined) return () => offset;
  if (!name.includes("/")) return undefined;
  if (regions.size > MAX_CACHED) regions.clear();
  if (!regions.has(name)) regions.set(name, regionZone(name));
  return regions.get(name);
}

/** The zone that a `timeZone` option names. */
export function zoneOption(name: string | undefined): Zone {
  const zone = name === undefined ? UTC : findZone(name);
  if (zone) return zone;
  throw new HeadraceError(
    "INVALID_OPTION",
    `Unknown timeZone ${quoted(name!)}. Give a region such as Europe/Berlin, or an offset such as +02:00.`,
  );
}

/** Gives the seconds by which a `timeZone` option's zone is ahead of UTC, at an instant in seconds since 1970. */
export function zoneOffsets(name: string): (seconds: number) => number {
  const zone = zoneOption(name);
  return fixedOffset(name) === undefined ? regionOffsets(name)! : zone;
}

function regionOffsets(timeZone: string): ((seconds: number) => number) | undefined {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch {
    return undefined;
  }
  return (seconds) => {
    const text = format.format(Math.max(-8.64e15, Math.min(8.64e15, seconds * 1000)));
    return fixedOffset(text.slice(text.indexOf("GMT"))) ?? 0;
  };
}

/** As in Java, a wall time that occurs twice is the earlier instant, and one that is skipped moves forward. */
function regionZone(timeZone: string): Zone | undefined {
  const offsetAt = regionOffsets(timeZone);
  if (!offsetAt) return undefined;
  // Asking Intl takes microseconds, so it is asked once a day, and more often only around a change.
  const atMidnight = new Map<number, number>();
  const offsetOn = (day: number): number => {
    if (atMidnight.size > MAX_CACHED) atMidnight.clear();
    if (!atMidnight.has(day)) atMidnight.set(day, offsetAt(day * DAY_SECONDS));
    return atMidnight.get(day)!;
  };
  return (wall) => {
    const day = Math.floor(wall / DAY_SECONDS);
    const before = offsetOn(day - 1);
    const after = offsetOn(day + 2);
    if (before === after || offsetAt(wall - before) === before) return before;
    return offsetAt(wall - after) === after ? after : before;
  };
}
