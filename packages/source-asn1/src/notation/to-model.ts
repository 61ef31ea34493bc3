import { HeadraceError } from "@headrace/core";
import type { Definition, Member, Model, Use } from "../model.js";
import { encodeValue } from "./defaults.js";
import { kindOf, type Resolved, type ResolvedMember, type Resolver } from "./resolve.js";
import type { Scope } from "./scope.js";
import type { TypeSyntax } from "./syntax.js";

const MAX_DEFINITIONS = 100_000;

/** Resolves everything that a root can reach, and nothing else. */
export function toModel(resolver: Resolver, root: Resolved): Model {
  const reached: Resolved[] = [];
  const indexes = new Map<TypeSyntax, Map<Scope, number>>();

  function use(type: Resolved): Use {
    const { syntax, scope } = type.base;
    const instances = indexes.get(syntax) ?? new Map<Scope, number>();
    if (!instances.has(scope)) indexes.set(syntax, instances.set(scope, reached.push(type) - 1));
    if (reached.length > MAX_DEFINITIONS)
      throw new HeadraceError("LIMIT_EXCEEDED", `An ASN.1 type may reach up to ${MAX_DEFINITIONS} others.`);
    return {
      tags: type.tags,
      definition: instances.get(scope)!,
      names: type.names,
      small: kindOf(type) === "integer" && resolver.isSmall(type),
    };
  }

  function member({ name, type, optional, addition, default: value }: ResolvedMember): Member {
    // An addition may be absent, whatever it says: the record may come from an earlier version.
    return { name, use: use(type), optional: optional || addition, default: value && defaultOf(type, value) };
  }

  /** A default that lies in an object or an open type cannot be worked out. Its member is null when absent. */
  function defaultOf(type: Resolved, value: NonNullable<ResolvedMember["default"]>): string | undefined {
    try {
      return encodeValue(resolver, type, value).toString("hex");
    } catch (error) {
      const simple = ["boolean", "integer", "enumerated"].includes(kindOf(type)) && value.syntax.length === 1;
      if (simple || !(error instanceof HeadraceError) || error.code === "LIMIT_EXCEEDED") throw error;
      return undefined;
    }
  }

  function define(type: Resolved): Definition {
    const kind = kindOf(type);
    if (kind === "list") return { kind, element: use(resolver.element(type)!) };
    if (kind === "sequence" || kind === "set" || kind === "choice")
      return { kind, members: resolver.members(type).map(member) };
    return kind === "bits" || kind === "enumerated" ? { kind, items: resolver.items(type) } : { kind };
  }

  const rootUse = use(root);
  const definitions: Definition[] = [];
  while (definitions.length < reached.length) definitions.push(define(reached[definitions.length]));
  return { definitions, root: rootUse };
}
