// Gives the types of an open type their columns.
import { UniqueNames } from "@headrace/core";
import type { Table, TableEntry, Use } from "../model.js";
import { UNKNOWN } from "../transcode/column-model.js";
import type { Option } from "./held.js";
import type { Resolved } from "./resolve.js";

export interface UsedOption extends Option {
  readonly use: Use;
}

interface Alternative {
  readonly name: string;
  readonly first: UsedOption;
  use: Use;
  mixed: boolean;
}

/** Options share a column if their types have one name and one form, whatever their constraints. */
export function tableOf(slot: number, options: readonly UsedOption[]): Table {
  const names = new UniqueNames([UNKNOWN]);
  const alternatives: Alternative[] = [];
  const byName = new Map<string, number[]>();
  const entries: Record<string, TableEntry> = {};
  for (const option of new Map(options.map((each) => [each.key, each])).values()) {
    const { key, use } = option;
    const name = nameOf(option);
    const namesakes = byName.get(name) ?? [];
    let index = namesakes.find((other) => haveOneForm(alternatives[other].first, option));
    if (index === undefined) {
      index = alternatives.push({ name: names.claim(name), first: option, use, mixed: false }) - 1;
      byName.set(name, [...namesakes, index]);
    }
    const shared = alternatives[index];
    if (!haveOneRange(shared.first, option)) {
      shared.mixed = true;
      shared.use = { ...shared.use, small: shared.use.small && use.small, limits: undefined };
    }
    entries[key] = { alternative: index, use };
  }
  return { slot, entries, alternatives: alternatives.map(({ name, use, mixed }) => ({ name, use, mixed })) };
}

/** A built-in type has the name that it has in XML. */
function nameOf({ type, label }: Option): string {
  const { syntax } = type.base;
  if (type.names.length > 0) return type.names[0];
  if (syntax.kind === "universal") return syntax.name.replace(" ", "_");
  return label ?? (syntax.kind === "list" ? `${syntax.token.text}_OF` : syntax.token.text);
}

function haveOneForm({ type, use }: UsedOption, other: UsedOption): boolean {
  if (type.tags.join() !== other.type.tags.join() || use.holds !== other.use.holds) return false;
  if (use.definition === other.use.definition || (isPlain(type) && isPlain(other.type))) return true;
  return type.base.syntax === other.type.base.syntax && differInValues(type) && differInValues(other.type);
}

function haveOneRange({ type, use }: UsedOption, other: UsedOption): boolean {
  const isOneType = use.definition === other.use.definition || isPlain(type);
  return isOneType && JSON.stringify(use.limits) === JSON.stringify(other.use.limits);
}

function isPlain({ base: { syntax } }: Resolved): boolean {
  return syntax.kind === "universal" && syntax.items.length === 0;
}

/** Whether its parameters are all values, such as sizes. */
function differInValues({ base: { scope } }: Resolved): boolean {
  return [...scope.parameters.values()].every(({ syntax }) => syntax.length === 1 && /^[a-z\d]/.test(syntax[0].text));
}
