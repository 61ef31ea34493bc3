import { HeadraceError, quoted, suggest } from "@headrace/core";
import type { Model } from "../model.js";
import { isUpper } from "./cursor.js";
import type { SourceFile } from "./lexer.js";
import { parseModules } from "./parse-module.js";
import { kindOf, Resolver, type Resolved } from "./resolve.js";
import { Modules } from "./scope.js";
import type { Module, TypeSyntax } from "./syntax.js";
import { toModel } from "./to-model.js";

/** A type that records could have. */
export interface Candidate {
  /** As `mainTag` would name it. */
  readonly name: string;
  /** Whether no other type refers to it. */
  readonly isRoot: boolean;
  readonly tags: readonly number[];
  /** Throws if the type reaches something that is missing. */
  model(): Model;
}

/** The types of some ASN.1 files. */
export class Library {
  readonly #modules: Modules;
  readonly #resolver: Resolver;

  constructor(files: readonly SourceFile[]) {
    const tally = { tokens: 0 };
    this.#modules = new Modules(files.flatMap((file) => parseModules(file, tally)));
    this.#resolver = new Resolver(this.#modules);
  }

  /** The model of `Type` or `Module.Type`. */
  model(mainTag: string): Model {
    const [name, moduleName] = mainTag.split(".").reverse();
    const definers = this.#definers(name).filter((module) => moduleName === undefined || module.name === moduleName);
    const choices = [...new Set(definers.map((module) => `${module.name}.${name}`))];
    if (choices.length === 1) return toModel(this.#resolver, this.#resolve(definers[0], name));
    const types = this.#modules.all.flatMap((module) =>
      typeNames(module).map((type) => (moduleName ? `${module.name}.${type}` : type)),
    );
    const problem =
      choices.length > 1
        ? `is in several modules. Choose from ${choices.join(", ")}.`
        : `is not a type of the schema. ${suggest(mainTag, types)}`;
    throw new HeadraceError("INVALID_OPTION", `The mainTag ${quoted(mainTag)} ${problem}`);
  }

  /** Every SEQUENCE, SET, CHOICE and list that has a name. */
  candidates(): Candidate[] {
    const referred = new Set<string>();
    for (const module of this.#modules.all) {
      for (const [owner, { type, value }] of module.assignments) {
        for (const name of value ? [] : references(type))
          if (name !== owner) referred.add(`${this.#modules.find(name, module)?.name}.${name}`);
      }
    }
    return this.#modules.all.flatMap((module) =>
      typeNames(module).flatMap((name) => {
        const type = this.#structured(module, name);
        const qualified = `${module.name}.${name}`;
        if (!type) return [];
        return [
          {
            name: this.#definers(name).length > 1 ? qualified : name,
            isRoot: !referred.has(qualified),
            tags: type.tags,
            model: () => toModel(this.#resolver, type),
          },
        ];
      }),
    );
  }

  #structured(module: Module, name: string): Resolved | undefined {
    try {
      const type = this.#resolve(module, name);
      return ["sequence", "set", "choice", "list"].includes(kindOf(type)) ? type : undefined;
    } catch {
      // A class, or an alias of something that is missing.
      return undefined;
    }
  }

  #definers(name: string): Module[] {
    return this.#modules.all.filter(({ assignments }) => assignments.has(name));
  }

  #resolve(module: Module, name: string): Resolved {
    return this.#resolver.resolve(
      { kind: "reference", name, fields: [], token: module.assignments.get(name)!.token },
      this.#modules.scopeOf(module),
    );
  }
}

function typeNames({ assignments }: Module): string[] {
  return [...assignments]
    .filter(([name, { value, parameters }]) => isUpper(name) && !value && !parameters)
    .map(([name]) => name);
}

function references(type: TypeSyntax): string[] {
  if (type.kind === "reference") return [type.name, ...(type.parameters ?? []).flat().map(({ text }) => text)];
  if ("components" in type) return type.components.flatMap((component) => references(component.type));
  return "inner" in type ? references(type.inner) : "element" in type ? references(type.element) : [];
}
