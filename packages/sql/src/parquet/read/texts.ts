// Types that we lack become the text that SQL gives for them.
import { damaged } from "./errors.js";

/** It is given a value as its column stores it. */
export type ToText = (stored: unknown) => string;

const DAY_SECONDS = 86_400;

export function uuidText(bytes: unknown): string {
  return Buffer.from(bytes as Uint8Array)
    .toString("hex")
    .replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** For times in units of `digits` decimal places of a second. One in UTC keeps six of them at most. */
export function timeOfDayText(digits: number, isUtc: boolean): ToText {
  const perSecond = 10 ** digits;
  return (stored) => {
    const units = Number(stored);
    if (units < 0 || units > DAY_SECONDS * perSecond) throw damaged("a time of day lies outside the day");
    const seconds = Math.floor(units / perSecond);
    const clock = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map((part) => padded(Math.floor(part), 2));
    const fraction = padded(units % perSecond, digits)
      .slice(0, isUtc ? 6 : digits)
      .replace(/0+$/, "");
    return clock.join(":") + (fraction && `.${fraction}`) + (isUtc ? "+00" : "");
  };
}

function padded(number: number, digits: number): string {
  return String(number).padStart(digits, "0");
}
