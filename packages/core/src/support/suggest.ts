import { createRequire } from "node:module";
import type * as Levenshtein from "fastest-levenshtein";
import { quoted } from "./printable.js";

const MAX_LISTED = 30;

/** A sentence that offers the nearest of the known names, or the only one that starts so, or else lists them. */
export function suggest(name: string, known: readonly string[]): string {
  const meant = nearest(name, known, Math.max(2, name.length / 3));
  if (meant !== undefined) return `Did you mean ${quoted(meant)}?`;
  if (known.length === 0) return "There are none.";
  return `Known: ${known.slice(0, MAX_LISTED).map(quoted).join(", ")}${known.length > MAX_LISTED ? ", …" : ""}.`;
}

/** The known name that is nearest, within about so many edits, or else the only one that starts so. */
export function nearest(name: string, known: readonly string[], maxEdits: number): string | undefined {
  let best: string | undefined;
  let least = maxEdits + 1;
  for (const candidate of known) {
    // Of equally near names, one of the same length is likelier: two letters were swapped.
    const edits = distance(name.toLowerCase(), candidate.toLowerCase()) + (name.length === candidate.length ? 0 : 0.1);
    if (edits < least && edits < name.length) [best, least] = [candidate, edits];
  }
  const longer = known.filter((candidate) => name !== "" && candidate.toLowerCase().startsWith(name.toLowerCase()));
  return best ?? (longer.length === 1 ? longer[0] : undefined);
}

let levenshtein: typeof Levenshtein | undefined;

/** Loaded only when there is a mistake to explain. */
function distance(a: string, b: string): number {
  levenshtein ??= createRequire(import.meta.url)("fastest-levenshtein") as typeof Levenshtein;
  return levenshtein.distance(a, b);
}
