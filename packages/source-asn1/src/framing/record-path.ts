import { HeadraceError, quoted, suggest } from "@headrace/core";
import { membersOf, startTags, unwrapped, wrapperCount, type Member, type Model, type Use } from "../model.js";
import { ANY_TAG } from "../tags.js";
import type { RecordPlan, Step } from "./plan.js";

/** Where the rows are in a model, and what they are. */
export interface Rows {
  readonly plan: RecordPlan;
  readonly row: Use;
  /** For each header field: the capture that holds it, that member, and the names that lead on from there. */
  readonly headers: readonly {
    readonly name: string;
    readonly capture: number;
    readonly use: Use;
    readonly path: string;
    readonly route: readonly string[];
  }[];
}

/** A SEQUENCE or SET on the way to the list. */
interface Stop {
  readonly depth: number;
  readonly names: readonly string[];
  readonly use: Use;
  readonly next: Member;
}

export function locateRows(model: Model, recordPath: string | undefined, headerFields: readonly string[] = []): Rows {
  if (recordPath === undefined) {
    if (headerFields.length > 0) throw invalid("headerFields needs a recordPath.");
    return { plan: { ...rowSignature(model, model.root), path: [], captures: [] }, row: model.root, headers: [] };
  }
  const names = recordPath === "." ? [] : recordPath.split(".");
  const path: Step[] = [];
  const childTags: number[][] = [];
  const stops: Stop[] = [];
  const elements = model.root.names.slice(0, 1);
  let use = model.root;
  let earlier: readonly Member[] = [];
  for (let index = 0; ; index++) {
    for (const [depth, tag] of use.tags.entries()) {
      path.push(stepTo(model, tag, earlier));
      const inside = { ...use, tags: use.tags.slice(depth + 1) };
      const children = depth < wrapperCount(model, use) ? [inside] : membersOf(model, use).map((member) => member.use);
      childTags.push(children.flatMap((child) => startTags(model, child)));
      earlier = [];
    }
    if (index === names.length) break;
    const member = findMember(model, use, names[index], `recordPath ${quoted(recordPath)}`);
    if (model.definitions[use.definition].kind !== "choice") {
      const members = membersOf(model, use);
      stops.push({ depth: path.length, names: names.slice(0, index), use, next: member });
      earlier = members.slice(0, members.indexOf(member));
    }
    elements.push(member.name);
    use = member.use;
  }
  const list = model.definitions[use.definition];
  if (list.kind !== "list")
    throw invalid(
      `The recordPath ${quoted(recordPath)} does not end at a SEQUENCE OF or SET OF.${listHint(model, use, names)}`,
    );

  const row = list.element;
  const located = headerFields.map((name) => locateHeader(model, stops, name));
  const captures = [...new Map(located.map(({ capture }) => [JSON.stringify(capture), capture])).values()];
  return {
    plan: {
      ...rowSignature(model, row),
      path,
      elements,
      childTags: childTags.slice(0, -1),
      topTags: startTags(model, model.root),
      looseTags: looseTags(model, row),
      captures,
    },
    row,
    headers: located.map((header) => ({
      ...header,
      capture: captures.findIndex((capture) => JSON.stringify(capture) === JSON.stringify(header.capture)),
    })),
  };
}

/** Some switches write each top-level value as either one record or a list of them. */
function looseTags(model: Model, row: Use): number[] {
  const { root } = model;
  if (root.tags.length > 0 || model.definitions[root.definition].kind !== "choice") return [];
  const alike = ({ use }: Member): boolean =>
    use.definition === row.definition &&
    use.tags.length === row.tags.length &&
    use.tags.slice(1).join() === row.tags.slice(1).join();
  return membersOf(model, root)
    .filter(alike)
    .flatMap(({ use }) => startTags(model, use));
}

function locateHeader(
  model: Model,
  stops: readonly Stop[],
  name: string,
): Omit<Rows["headers"][number], "capture"> & { readonly capture: RecordPlan["captures"][number] } {
  const parts = name.split(".");
  // A name starts at the root, or beside the list.
  const fromRoot = stops.findLast(
    ({ names }) =>
      names.every((part, index) => part === parts[index]) && parts.length > names.length && names.length > 0,
  );
  const stop =
    fromRoot ??
    stops.findLast(({ use }) => membersOf(model, use).some((member) => member.name === parts[0])) ??
    stops.at(-1);
  if (!stop) throw invalid("The list has no wrapper to take headerFields from.");
  const [first, ...route] = parts.slice(fromRoot?.names.length ?? 0);
  const what = `header field ${quoted(name)}`;
  const member = findMember(model, stop.use, first, what);
  route.reduce((use, part) => findMember(model, use, part, what).use, member.use);
  const members = membersOf(model, stop.use);
  const tags = startTags(model, member.use);
  if (members.indexOf(member) >= members.indexOf(stop.next)) {
    throw invalid(
      `The ${what} does not come before the rows, which are streamed. Read the file without recordPath to get it.`,
    );
  }
  if (tags.length !== 1 || tags[0] === ANY_TAG) throw invalid(`The ${what} is in a member that has no tag of its own.`);
  return {
    name,
    use: member.use,
    path: [...stop.names, first].join("."),
    route,
    capture: { ...stepTo(model, tags[0], members.slice(0, members.indexOf(member))), depth: stop.depth },
  };
}

function stepTo(model: Model, tag: number, earlier: readonly Member[]): Step {
  const rivals = earlier.filter(({ use }) => startTags(model, use).includes(tag));
  const optional = rivals.find((member) => member.optional);
  if (optional)
    throw invalid(
      `The optional member ${quoted(optional.name)} has the same tag as a later one, so that one cannot be found while streaming.`,
    );
  return { tag, skip: rivals.length };
}

function findMember(model: Model, use: Use, name: string, what: string): Member {
  const members = membersOf(model, use);
  const member =
    members.find((candidate) => candidate.name === name) ??
    members.find((candidate) => candidate.name.replaceAll("-", "").toLowerCase() === name.toLowerCase());
  if (member) return member;
  throw invalid(
    `In the ${what}, there is no member ${quoted(name)}. ${suggest(
      name,
      members.map((candidate) => candidate.name),
    )}`,
  );
}

function listHint(model: Model, use: Use, names: readonly string[]): string {
  const lists = membersOf(model, use).filter((member) => model.definitions[member.use.definition].kind === "list");
  return lists.length > 0 ? ` Try ${lists.map(({ name }) => [...names, name].join(".")).join(" or ")}.` : "";
}

function rowSignature(model: Model, row: Use): Pick<RecordPlan, "rowTags" | "openings"> {
  const openings: Record<number, number[]> = {};
  const entered = new Set<number>();
  const visit = (use: Use): void => {
    const definition = model.definitions[use.definition];
    const members = membersOf(model, use);
    if (use.tags.length === 0) {
      if (!entered.has(use.definition) && entered.add(use.definition)) for (const member of members) visit(member.use);
      return;
    }
    const firstMandatory = definition.kind === "sequence" ? members.findIndex(({ optional }) => !optional) : -1;
    const first =
      wrapperCount(model, use) > 0
        ? [unwrapped(use)]
        : members.slice(0, firstMandatory + 1 || undefined).map((member) => member.use);
    const tags = first.flatMap((inner) => startTags(model, inner));
    openings[use.tags[0]] = tags.includes(ANY_TAG) ? [] : tags;
  };
  visit(row);
  const positional = row.tags[0] === ANY_TAG || membersOf(model, row)[0]?.use.tags[0] === ANY_TAG;
  return { rowTags: startTags(model, row), openings: positional ? undefined : openings };
}

function invalid(message: string): HeadraceError {
  return new HeadraceError("INVALID_OPTION", message);
}
