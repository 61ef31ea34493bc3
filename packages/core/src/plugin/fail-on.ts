import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import { nearest } from "../support/suggest.js";
import { describeReport, PROBLEM_KINDS, type Report } from "./report.js";

/** `any`, `none`, or kinds of problem: as a list, or as text with commas between them. */
export type FailOn = string | readonly string[];

const ANY = "any";
const NONE = "none";

/** The kinds that a setting names. A plugin may have kinds of its own, so only a near miss of ours is refused. */
export function parseFailOn(given: unknown): readonly string[] {
  const words = [given].flat().flatMap((item) => (typeof item === "string" ? item.split(",") : [""]));
  const kinds = words.map((word) => word.trim().toLowerCase());
  if (kinds.includes("")) throw invalid(`it must be ${ANY}, ${NONE}, or kinds of problem with commas between them.`);
  const known = [ANY, NONE, ...PROBLEM_KINDS];
  for (const kind of kinds.filter((word) => !known.includes(word))) {
    const meant = kind === "all" || kind === "true" ? ANY : nearest(kind, known, 2);
    if (meant !== undefined) throw invalid(`there is no kind of problem ${quoted(kind)}. Did you mean "${meant}"?`);
  }
  return kinds.filter((kind) => kind !== NONE);
}

/** Throws if a report has a problem of one of these kinds. */
export function failOnReport(kinds: readonly string[], report: Report): void {
  const fatal = Object.entries(report.counts).filter(
    ([kind]) => kinds.includes(ANY) || kinds.includes(kind.toLowerCase()),
  );
  if (fatal.length === 0) return;
  const [[kind]] = fatal;
  const { file, offset, line } = report.examples.find((example) => example.kind === kind) ?? {};
  const found = describeReport({ ...report, counts: Object.fromEntries(fatal) }).join(" ");
  const error = new HeadraceError("MALFORMED_RECORD", `Stopped by failOn=${kinds.join(",")}: ${found}`);
  // The message has the place already.
  throw Object.assign(error, { place: { file, offset, line } });
}

function invalid(cause: string): HeadraceError {
  return new HeadraceError("INVALID_OPTION", `In failOn, ${cause}`);
}
