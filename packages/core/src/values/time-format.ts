import { microsToMillis } from "./calendar.js";
import { patternTokens } from "./time-pattern.js";
import { zoneOffsets } from "./zones.js";

const MONTHS = "January February March April May June July August September October November December".split(" ");
const DAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

/** Compiles a Java date pattern, for writing microseconds since 1970 in English. */
export function timePatternFormatter(pattern: string, timeZone = "UTC"): (micros: bigint) => string {
  const tokens = patternTokens(pattern);
  const offsetAt = zoneOffsets(timeZone);
  return (micros) => {
    const millis = microsToMillis(micros);
    const offset = offsetAt(Math.floor(millis / 1000));
    const wall = new Date(millis + offset * 1000);
    const fraction = String(((micros % 1_000_000n) + 1_000_000n) % 1_000_000n).padStart(6, "0");
    return tokens
      .map((token) => ("text" in token ? token.text : fieldText(token.letter, token.width, wall, fraction, offset)))
      .join("");
  };
}

function fieldText(letter: string, width: number, wall: Date, fraction: string, offset: number): string {
  const number = (value: number, digits = width): string => String(value).padStart(digits, "0");
  const name = (full: string): string => (width > 3 ? full : full.slice(0, 3));
  const minutes = Math.floor(Math.abs(offset) / 60);
  const zone = (colon: string): string =>
    `${offset < 0 ? "-" : "+"}${number(Math.floor(minutes / 60), 2)}${colon}${number(minutes % 60, 2)}`;
  switch (letter) {
    case "y":
    case "u":
      return number(width === 2 ? wall.getUTCFullYear() % 100 : wall.getUTCFullYear());
    case "M":
      return width > 2 ? name(MONTHS[wall.getUTCMonth()]) : number(wall.getUTCMonth() + 1);
    case "d":
      return number(wall.getUTCDate());
    case "E":
      return name(DAYS[wall.getUTCDay()]);
    case "H":
      return number(wall.getUTCHours());
    case "h":
      return number(wall.getUTCHours() % 12 || 12);
    case "a":
      return wall.getUTCHours() < 12 ? "AM" : "PM";
    case "m":
      return number(wall.getUTCMinutes());
    case "s":
      return number(wall.getUTCSeconds());
    case "S":
      return fraction.padEnd(width, "0").slice(0, width);
    case "z":
    case "V":
      return offset === 0 ? "UTC" : `GMT${zone(":")}`;
    case "X":
    case "x":
    case "Z":
      return letter === "X" && offset === 0 ? "Z" : zone(letter !== "Z" && width > 2 ? ":" : "");
    default:
      return "";
  }
}
