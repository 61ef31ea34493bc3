import { HeadraceError, type Host, type Problem } from "@headrace/core";
import { headText } from "../framing/digits.js";
import { locateRows } from "../framing/record-path.js";
import { firstElements } from "../framing/xml-records.js";
import { startsWithTag } from "../model.js";
import { modelRequest, type Candidate, type Compiled, type Library, type ModelRequest } from "../notation/library.js";
import type { Asn1Options } from "../options.js";
import { describeTag, SEQUENCE_TAG, SET_TAG } from "../tags.js";
import { withBestQuirks, withBestTagging } from "./assumptions.js";
import { firstHead, firstTag, smallRecords, type SampleRequest } from "./sample.js";
import { countFaults, OTHER_RULES, shareRead, TRIAL_RECORDS } from "./trials.js";

const MAX_LISTED = 20;
/** With more roots than this, one that reads the data may do so by chance. */
const MAX_TRIED = 50;

/** The outer tag that a `mainTag` of `sequence` or `set` stands for. */
export function outerTag(mainTag: string | undefined): number | undefined {
  return mainTag === "sequence" || mainTag === "SEQUENCE"
    ? SEQUENCE_TAG
    : mainTag === "set" || mainTag === "SET"
      ? SET_TAG
      : undefined;
}

export type RootRequest = SampleRequest & {
  readonly options: Pick<Asn1Options, "mainTag" | "recordPath" | "openTypes" | "typesById" | "perQuirks">;
};

export interface Chosen extends Compiled {
  /** As `mainTag` would name it. */
  readonly name: string;
}

/** The type that `mainTag` names, or else the one that fits the data. */
export async function chooseModel(library: Library, request: RootRequest, host: Host): Promise<Chosen> {
  const { mainTag } = request.options;
  const wanted = modelRequest(request.options);
  const isNamed = mainTag !== undefined && outerTag(mainTag) === undefined;
  const name = isNamed
    ? mainTag
    : await (wanted.tagless ? guessByDecoding : guessByTags)(library, request, wanted, host);
  const compiled = library.compile(name, wanted);
  let chosen = compiled;
  if (wanted.needsLimits) chosen = await withBestQuirks(compiled, request, host);
  else if (!wanted.tagless && compiled.assumesTagging)
    chosen = await withBestTagging(library, name, compiled, request, host);
  const leftOut = isNamed ? [] : library.faults.map((fault) => leftOutProblem(fault, name));
  return { ...chosen, name, doubts: [...chosen.doubts, ...leftOut] };
}

function leftOutProblem({ message }: HeadraceError, name: string): Problem {
  return {
    kind: "doubtful-schema",
    message: `a module was left out when ${name} was chosen as the main type. ${message.replace(/\.$/, "")}`,
    remedy: "Set mainTag, or mend the module.",
  };
}

/** PER does not say what its type is, and XER does only by name. A root must be the only one to read the data. */
async function guessByDecoding(
  library: Library,
  request: RootRequest,
  wanted: ModelRequest,
  host: Host,
): Promise<string> {
  const all = library.candidates(wanted);
  const roots = all.filter(({ isRoot }) => isRoot);
  if (roots.length === 1) return roots[0].name;
  const fitting: string[] = [];
  for (const { name, model } of request.options.encodingRules === "xer"
    ? await namedInXml(all, request)
    : roots.slice(0, MAX_TRIED))
    if ((await shareRead(model, request, host)) > 0.5) fitting.push(name);
  if (fitting.length === 1 && (roots.length <= MAX_TRIED || request.options.encodingRules === "xer")) return fitting[0];
  const names = fitting.length > 1 ? fitting : roots.map(({ name }) => name);
  throw new HeadraceError(
    "INVALID_OPTION",
    `The data does not tell its type. Set mainTag, to one such as: ${list(names)}.`,
  );
}

async function namedInXml(candidates: readonly Candidate[], request: RootRequest): Promise<Candidate[]> {
  const names = firstElements(headText((await firstHead(request))?.head ?? new Uint8Array(0)));
  const named = names.map((element) => candidates.filter(({ name }) => name.split(".").at(-1) === element));
  return named.find(({ length }) => length > 0) ?? [];
}

/** Types that no other refers to come first. */
async function guessByTags(library: Library, request: RootRequest, wanted: ModelRequest, host: Host): Promise<string> {
  const { mainTag, recordPath } = request.options;
  const wantedTag = outerTag(mainTag);
  const tag = wantedTag ?? (await firstTag(request, host))?.tag;
  const records = await smallRecords(request, TRIAL_RECORDS, host);
  const all = library
    .candidates(wanted)
    .filter(({ tags }) => tag === undefined || tags.length === 0 || tags[0] === tag);

  let firstError: unknown;
  const tryEach = (candidates: readonly Candidate[]): Trial[] =>
    candidates.flatMap(({ name, model: build }) => {
      try {
        const model = build();
        if (tag !== undefined && !startsWithTag(model, model.root, tag)) return [];
        locateRows(model, recordPath);
        return [{ name, faults: countFaults(model, records) }];
      } catch (error) {
        firstError ??= error;
        return [];
      }
    });
  const roots = tryEach(all.filter(({ isRoot }) => isRoot));
  const clean = (trials: readonly Trial[]): Trial[] => trials.filter(({ faults }) => faults === 0);
  const others = clean(roots).length > 0 ? [] : tryEach(all.filter(({ isRoot }) => !isRoot));
  // An unknown vendor member must not hand the choice to some inner type that happens to accept anything.
  const fitting =
    [clean(roots), roots.length === 1 && tag !== SEQUENCE_TAG ? roots : [], clean(others), roots, others].find(
      ({ length }) => length > 0,
    ) ?? [];
  if (fitting.length === 1) return fitting[0].name;
  if (fitting.length === 0 && (firstError ??= library.faults[0])) throw firstError;

  if (fitting.length > 0) {
    throw new HeadraceError(
      "INVALID_OPTION",
      `The data could be of several types. Set mainTag to one of: ${list(fitting.sort((a, b) => a.faults - b.faults).map(({ name }) => name))}.`,
    );
  }
  const start = tag === undefined || tag < 0 ? "as the data does" : `with ${describeTag(tag)}`;
  const known = list(
    library
      .candidates()
      .filter(({ isRoot }) => isRoot)
      .map(({ name }) => name),
  );
  throw new HeadraceError(
    "INVALID_OPTION",
    `No type of the schema starts ${start}. Check the schema and the framing, or set mainTag. Its roots are: ${known || "none"}. ${OTHER_RULES}`,
  );
}

interface Trial {
  readonly name: string;
  readonly faults: number;
}

function list(names: readonly string[]): string {
  return names.slice(0, MAX_LISTED).join(", ") + (names.length > MAX_LISTED ? ", …" : "");
}
