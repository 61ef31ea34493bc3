// Sets of whole numbers.
import type { Limit } from "../model.js";

/** A bound that is a number is infinite. */
export type Bound = bigint | number;
export type Span = readonly [low: Bound, high: Bound];

/** Puts spans in order, and joins those that touch. */
export function united(spans: readonly Span[]): Span[] {
  const sorted = spans.filter(([low, high]) => low <= high).sort(([a], [b]) => Number(a > b) - Number(a < b));
  const joined: Span[] = [];
  for (const [low, high] of sorted) {
    const last = joined.at(-1);
    if (!last || low > shifted(last[1], 1n)) joined.push([low, high]);
    else if (high > last[1]) joined[joined.length - 1] = [last[0], high];
  }
  return joined;
}

export function intersected(first: readonly Span[], second: readonly Span[]): Span[] {
  const common: Span[] = [];
  for (let left = 0, right = 0; left < first.length && right < second.length;) {
    const [low, high] = first[left];
    const [otherLow, otherHigh] = second[right];
    common.push([low > otherLow ? low : otherLow, high < otherHigh ? high : otherHigh]);
    if (high < otherHigh) left++;
    else right++;
  }
  return united(common);
}

export function shifted(bound: Bound, by: bigint): Bound {
  return typeof bound === "bigint" ? bound + by : bound;
}

export function spansAsText(spans: readonly Span[]): Limit["spans"] {
  const text = (bound: Bound): string | null => (typeof bound === "bigint" ? String(bound) : null);
  return spans.map(([low, high]) => [text(low), text(high)]);
}
