// What a schema does not say, and the first records can.
import type { Host, Problem } from "@headrace/core";
import { modelRequest, type Compiled, type Library } from "../notation/library.js";
import { mindsQuirks } from "../transcode/per-rules.js";
import type { RootRequest } from "./root.js";
import { smallRecords } from "./sample.js";
import { countFaults, shareRead, TRIAL_RECORDS } from "./trials.js";

/** A larger record is most likely a wrapper, and trying it would slow every load. */
const MAX_TRIED_BYTES = 1 << 18;

/** Assignments with no header say nothing of their tags. If the usual guess fits badly, the others are tried. */
export async function withBestTagging(
  library: Library,
  name: string,
  usual: Compiled,
  request: RootRequest,
  host: Host,
): Promise<Compiled> {
  const options = { ...request.options, maxRecordBytes: MAX_TRIED_BYTES };
  const records = await smallRecords({ ...request, options }, TRIAL_RECORDS, host);
  if (countFaults(usual.model, records) === 0) return usual;
  const others = (["AUTOMATIC", "EXPLICIT"] as const).map((assumedTagging) => ({
    assumedTagging,
    ...library.compile(name, { ...modelRequest(request.options), assumedTagging }),
  }));
  const better = others.find(({ model }) => countFaults(model, records) === 0);
  const outcome = better
    ? `${better.assumedTagging} TAGS was assumed, since the data does not fit IMPLICIT`
    : "IMPLICIT TAGS was assumed, and the data fits it badly";
  return withDoubt(better ?? usual, {
    message: `the schema of ${name} has no header, so ${outcome}`,
    remedy: "Put its text between M DEFINITIONS ... TAGS ::= BEGIN and END, with the tagging that the data has.",
  });
}

/** The standard wins unless the quirks fit better. */
export async function withBestQuirks(standard: Compiled, request: RootRequest, host: Host): Promise<Compiled> {
  const { perQuirks, encodingRules, framing } = request.options;
  const quirky = { ...standard, model: { ...standard.model, perQuirks: true } };
  if (perQuirks !== undefined) return perQuirks ? quirky : standard;
  if (!mindsQuirks(standard.model, encodingRules === "aper")) return standard;
  const fit = ({ model }: Compiled): Promise<number> =>
    shareRead(() => model, request, host, framing === "fixed" ? 0 : 0.5);
  const standardFit = await fit(standard);
  if (standardFit === 1 || (await fit(quirky)) < 1) return standard;
  return withDoubt(quirky, {
    message: "the first records fit PER only as pycrate and asn1tools write it, so perQuirks=true was assumed",
    remedy: "Set perQuirks to true or false.",
  });
}

function withDoubt({ model, doubts, assumesTagging }: Compiled, doubt: Pick<Problem, "message" | "remedy">): Compiled {
  return { model, assumesTagging, doubts: [{ kind: "doubtful-schema", ...doubt }, ...doubts] };
}
