// What a time with no year takes its year from. kernel/years.ts has the same rules, for the times that it reads itself.
import { epochMicros, HeadraceError, quoted, valueConverter, type TimeParts, type Zone } from "@headrace/core";
import { Anchor, MAX_DAYS_AHEAD } from "../constants.js";
import type { Settings } from "../options.js";

const MAX_MICROS_AHEAD = BigInt(MAX_DAYS_AHEAD) * 86_400_000_000n;

export interface YearRule {
  /** Whether another time on the line comes first. That is so unless the user named a year or an instant. */
  readonly fromLine: boolean;
  readonly year: number;
  /** The instant that `nearestTo` stands for, in microseconds. */
  readonly anchor?: bigint;
}

/** Another time on a line. */
export interface LineAnchor {
  readonly kind: Anchor;
  readonly micros: bigint;
}

/** Why a year may be wrong: nothing told it, a time that may be far off did, or it lies after `nearestTo`. */
export type YearDoubt = "no-year" | "remote-year" | "year-ahead";

/** `modified` is when the file last changed, for `nearestTo=file`. */
export function yearRule({ year, nearestTo }: Settings, modified?: number): YearRule {
  if (nearestTo === undefined) return { fromLine: year === undefined, year: year ?? 1970 };
  const rule = { fromLine: true, year: year ?? 1970 };
  if (nearestTo === "file")
    return modified === undefined ? rule : { ...rule, anchor: BigInt(Math.floor(modified)) * 1000n };
  const instant = nearestTo.replace(/^now /, "");
  const anchor = valueConverter("timestamp", () => 0)(instant) as bigint | undefined;
  if (anchor !== undefined) return { ...rule, fromLine: instant !== nearestTo, anchor };
  throw new HeadraceError(
    "INVALID_OPTION",
    `nearestTo must be an ISO 8601 instant such as 2024-03-17T00:00Z, now or file, not ${quoted(nearestTo)}.`,
  );
}

/** `line` is needed if the rule is `fromLine`. */
export function withYear(
  parts: TimeParts,
  zone: Zone,
  rule: YearRule,
  line: LineAnchor | undefined,
): { readonly micros: bigint; readonly doubt?: YearDoubt } | undefined {
  const usesLine = line?.kind === Anchor.Event || (line?.kind === Anchor.Remote && rule.anchor === undefined);
  const anchor = usesLine ? line.micros : rule.anchor;
  const micros = anchor === undefined ? epochMicros({ ...parts, year: rule.year }, zone) : nearest(parts, zone, anchor);
  if (micros === undefined) return undefined;
  if (!rule.fromLine || line?.kind === Anchor.Event) return { micros };
  if (rule.anchor === undefined) return { micros, doubt: usesLine ? "remote-year" : "no-year" };
  return micros > rule.anchor + MAX_MICROS_AHEAD ? { micros, doubt: "year-ahead" } : { micros };
}

/** Of two that are equally near, the earlier. */
function nearest(parts: TimeParts, zone: Zone, anchor: bigint): bigint | undefined {
  const year = new Date(Number(anchor / 1000n)).getUTCFullYear();
  const distance = (micros: bigint): number => Math.abs(Number(micros - anchor));
  const candidates = [year - 1, year, year + 1].flatMap((other) => epochMicros({ ...parts, year: other }, zone) ?? []);
  return candidates.sort((a, b) => distance(a) - distance(b)).at(0);
}
