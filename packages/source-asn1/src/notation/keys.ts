// Links each `{@id}` and each ANY DEFINED BY to the member that it names.
import type { Key } from "../model.js";
import type { Token } from "./lexer.js";
import type { Component, Tokens, TypeSyntax } from "./syntax.js";

/** The members of the structures around a type, from the outside in. */
type Surroundings = readonly (readonly Component[])[];

export interface Link extends Key {
  readonly owner: Component;
}

export class Keys {
  readonly #seen = new Set<TypeSyntax>();
  readonly #byToken = new Map<Token, Link>();
  readonly #byOwner = new Map<Component, Link[]>();
  #slots = 0;

  /** Looks through a type as it is written, without following references. */
  link(type: TypeSyntax): void {
    if (!this.#seen.has(type)) this.#visit(type, []);
    this.#seen.add(type);
  }

  /** The link that starts at an `@`, or at an ANY. */
  startingAt(token: Token): Link | undefined {
    return this.#byToken.get(token);
  }

  ownedBy(component: Component): Key[] {
    return (this.#byOwner.get(component) ?? []).map(({ slot, route }) => ({ slot, route }));
  }

  linkTo(owner: Component, route: readonly string[]): Link {
    const links = this.#byOwner.get(owner) ?? [];
    this.#byOwner.set(owner, links);
    const known = links.find((link) => link.route.join() === route.join());
    if (!known) links.push({ slot: this.#slots++, route, owner });
    return known ?? links.at(-1)!;
  }

  #visit(type: TypeSyntax, around: Surroundings): void {
    for (const constraint of type.constraints ?? []) this.#visitConstraint(constraint, around);
    if (type.kind === "open" && type.definedBy) this.#add(type.token, [type.definedBy], around.toReversed(), around);
    if ("inner" in type) this.#visit(type.inner, around);
    if ("element" in type) this.#visit(type.element, around);
    if (!("components" in type)) return;
    const inside = [...around, type.components];
    for (const component of type.components) this.#visit(component.type, inside);
  }

  /** `@id` is in the outermost structure, `@.id` in the innermost, and each further dot goes out by one. */
  #visitConstraint(constraint: Tokens, around: Surroundings): void {
    constraint.forEach((token, index) => {
      if (!token.text.startsWith("@")) return;
      let written = "";
      for (let at = index; at < constraint.length && ![",", "}"].includes(constraint[at].text); at++)
        written += constraint[at].text;
      const [, dots, path] = /^@(\.*)(.*)/s.exec(written)!;
      this.#add(token, path.split("."), dots === "" ? around : around.toReversed().slice(dots.length - 1), around);
    });
  }

  /** Schemas are often wrong about the level, so the first structure that has the name is taken. */
  #add(token: Token, [first, ...route]: readonly string[], structures: Surroundings, around: Surroundings): void {
    const owner = structures.flat().find(({ name }) => name === first);
    if (!owner) return;
    // A member that also holds the open type is not whole in time, so the identifier is taken from within it.
    const inner = componentsOf(owner.type);
    if (route.length > 0 && inner && around.includes(inner)) this.#add(token, route, [inner], around);
    else this.#byToken.set(token, this.linkTo(owner, route));
  }
}

function componentsOf(type: TypeSyntax): readonly Component[] | undefined {
  if (type.kind === "tagged") return componentsOf(type.inner);
  return "components" in type ? type.components : undefined;
}
