import { HeadraceError, type Host } from "@headrace/core";
import { Decoder } from "../decode/decoder.js";
import { locateRows } from "../framing/record-path.js";
import { Mapper } from "../mapping/shape.js";
import { startsWithTag, type Model } from "../model.js";
import type { Candidate, Library } from "../notation/library.js";
import { describeTag, SEQUENCE_TAG, SET_TAG } from "../tags.js";
import { firstTag, smallRecords, type SampleRequest } from "./sample.js";

const TRIAL_RECORDS = 20;
const MAX_LISTED = 20;

/** The outer tag that a `mainTag` of `sequence` or `set` stands for. */
export function outerTag(mainTag: string | undefined): number | undefined {
  return mainTag === "sequence" || mainTag === "SEQUENCE"
    ? SEQUENCE_TAG
    : mainTag === "set" || mainTag === "SET"
      ? SET_TAG
      : undefined;
}

/** The type that `mainTag` names, or else the one that fits the data. Types that no other refers to come first. */
export async function chooseModel(
  library: Library,
  request: SampleRequest,
  { mainTag, recordPath }: { readonly mainTag?: string; readonly recordPath?: string },
  host: Host,
): Promise<Model> {
  const wantedTag = outerTag(mainTag);
  if (mainTag !== undefined && wantedTag === undefined) return library.model(mainTag);
  const tag = wantedTag ?? (await firstTag(request, host))?.tag;
  const records = await smallRecords(request, TRIAL_RECORDS, host);
  const all = library.candidates().filter(({ tags }) => tag === undefined || tags.length === 0 || tags[0] === tag);

  let firstError: unknown;
  const tryEach = (candidates: readonly Candidate[]): Trial[] =>
    candidates.flatMap(({ name, model: build }) => {
      try {
        const model = build();
        if (tag !== undefined && !startsWithTag(model, model.root, tag)) return [];
        locateRows(model, recordPath);
        return [{ name, model, faults: countFaults(model, records) }];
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
  if (fitting.length === 1) return fitting[0].model;
  if (fitting.length === 0 && firstError) throw firstError;

  const list = (names: readonly string[]): string =>
    names.slice(0, MAX_LISTED).join(", ") + (names.length > MAX_LISTED ? ", …" : "");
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
    `No type of the schema starts ${start}. Check the schema and the framing, or set mainTag. Its roots are: ${known || "none"}.`,
  );
}

interface Trial {
  readonly name: string;
  readonly model: Model;
  readonly faults: number;
}

function countFaults(model: Model, records: readonly Buffer[]): number {
  const mapper = new Mapper(model, { camelCase: false, telecom: false, maxDepth: 3, widths: {}, undecoded: [] });
  const decoder = new Decoder(mapper);
  let at = 0;
  let faults = 0;
  const bounds = Int32Array.from(records.flatMap(({ length }) => [at, (at += length)]));
  decoder.decode(decoder.compile(mapper.shape(model.root)), Buffer.concat(records), bounds, {
    found: ({ kind }) => (faults += kind === "tooWide" || kind === "rounded" ? 0 : 1),
  });
  return faults;
}
