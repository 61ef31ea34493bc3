import { HeadraceError, quoted, suggest, type Problem } from "@headrace/core";
import type { Model } from "../model.js";
import type { Asn1Options } from "../options.js";
import { UNIVERSAL_TYPES } from "../tags.js";
import { isUpper } from "./cursor.js";
import { HeldTypes } from "./held.js";
import type { SourceFile } from "./lexer.js";
import { parseFile, type ParsedFile } from "./parse-module.js";
import { kindOf, Resolver, type Resolved, type ResolverSettings } from "./resolve.js";
import { Modules } from "./scope.js";
import type { Module, TypeSyntax } from "./syntax.js";
import { toModel } from "./to-model.js";
import { readTypesById } from "./types-by-id.js";

export interface ModelRequest extends ResolverSettings {
  readonly needsLimits: boolean;
  readonly typesById: readonly string[];
}

/** In BER, assignments with no module around them are taken for a copy of TAP, whose tags are implicit. */
export function modelRequest(options: Pick<Asn1Options, "encodingRules" | "openTypes" | "typesById">): ModelRequest {
  const { encodingRules = "ber", openTypes, typesById = [] } = options;
  return {
    assumedTagging: encodingRules === "ber" ? "IMPLICIT" : "AUTOMATIC",
    decodesOpenTypes: openTypes === "decode",
    tagless: encodingRules !== "ber",
    needsLimits: encodingRules === "aper" || encodingRules === "uper",
    typesById,
  };
}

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

export interface Compiled {
  readonly model: Model;
  /** What the schema left open, and how that was settled. */
  readonly doubts: readonly Problem[];
  /** Whether the type needs assignments that have no module around them, and so no tagging. */
  readonly assumesTagging: boolean;
}

/** The types of some ASN.1 files. */
export class Library {
  readonly #parsed: ParsedFile;

  constructor(files: readonly SourceFile[]) {
    const tally = { tokens: 0 };
    const parsed = files.map((file) => parseFile(file, tally));
    this.#parsed = {
      modules: parsed.flatMap(({ modules }) => modules),
      broken: parsed.flatMap(({ broken }) => broken),
    };
    if (this.#parsed.modules.length === 0) throw this.#parsed.broken[0].error;
  }

  /** Why some modules could not be read. */
  get faults(): HeadraceError[] {
    return this.#parsed.broken.map(({ error }) => error);
  }

  /** The model of `Type` or `Module.Type`. */
  compile(mainTag: string, request: ModelRequest): Compiled {
    const modules = new Modules(this.#parsed);
    const resolver = new Resolver(modules, request);
    const given = readTypesById(request.typesById, (name) => this.#named(resolver, name, "In typesById, the type"));
    const held = request.decodesOpenTypes ? new HeldTypes(resolver, given) : undefined;
    const model = toModel(resolver, this.#named(resolver, mainTag, "The mainTag"), { ...request, held });
    const stray = request.typesById.find((_, index) => !held?.applied.has(given[index]));
    if (stray !== undefined) {
      const message = `In typesById, ${quoted(stray)} fits no open type that follows such an identifier. To decode an OCTET STRING, put its member's name first, as in extnValue:2.5.29.19=BasicConstraints.`;
      throw new HeadraceError("INVALID_OPTION", message);
    }
    return { model, doubts: modules.doubts.all, assumesTagging: modules.usedBare };
  }

  /** Every SEQUENCE, SET, CHOICE and list that has a name. Their open types stay bytes. */
  candidates(request = modelRequest({})): Candidate[] {
    const modules = new Modules(this.#parsed);
    const resolver = new Resolver(modules, { ...request, decodesOpenTypes: false });
    const referred = new Set<string>();
    for (const module of modules.all) {
      for (const [owner, { type, value }] of module.assignments) {
        // In signalling protocols, it is objects that refer to the types of the messages.
        const inValue = request.tagless ? (value ?? []).map(({ text }) => text).filter(isUpper) : [];
        for (const name of value ? inValue : references(type))
          if (name !== owner) referred.add(`${modules.find(name, module)?.name}.${name}`);
      }
    }
    const candidates = new Map<string, Candidate>();
    for (const module of modules.all) {
      for (const name of typeNames(module)) {
        const type = structured(resolver, module, name);
        const qualified = `${module.name}.${name}`;
        if (!type || candidates.has(qualified)) continue;
        candidates.set(qualified, {
          name: this.#definers(name).length > 1 ? qualified : name,
          isRoot: !referred.has(qualified),
          tags: type.tags,
          model: () => toModel(resolver, type, request),
        });
      }
    }
    return [...candidates.values()];
  }

  #named(resolver: Resolver, fullName: string, what: string): Resolved {
    const { modules, broken } = this.#parsed;
    const dot = fullName.lastIndexOf(".");
    const name = fullName.slice(dot + 1);
    const moduleName = dot < 0 ? undefined : fullName.slice(0, dot);
    const definers = this.#definers(name).filter((module) => moduleName === undefined || module.name === moduleName);
    const choices = [...new Set(definers.map((module) => `${module.name}.${name}`))];
    if (choices.length === 1) return resolveIn(resolver, definers[0], name);
    if (choices.length > 1) {
      const message = `${what} ${quoted(fullName)} is in several modules. Choose from ${choices.join(", ")}.`;
      throw new HeadraceError("INVALID_OPTION", message);
    }
    const home = broken.find(({ defines }) => defines.has(name));
    if (home) throw home.error;
    if (UNIVERSAL_TYPES.some(([builtIn]) => builtIn === name)) {
      const syntax: TypeSyntax = { kind: "universal", name, items: [], token: modules[0].token };
      return resolver.resolve(syntax, resolver.modules.scopeOf(modules[0]));
    }
    const types = modules.flatMap((module) =>
      typeNames(module).map((type) => (moduleName ? `${module.name}.${type}` : type)),
    );
    const message = `${what} ${quoted(fullName)} is not a type of the schema. ${suggest(fullName, types)}`;
    throw new HeadraceError("INVALID_OPTION", broken.length > 0 ? `${message} ${broken[0].error.message}` : message);
  }

  #definers(name: string): Module[] {
    return this.#parsed.modules.filter(({ assignments }) => assignments.has(name));
  }
}

function resolveIn(resolver: Resolver, module: Module, name: string): Resolved {
  const { token } = module.assignments.get(name)!;
  return resolver.resolve({ kind: "reference", name, fields: [], token }, resolver.modules.scopeOf(module));
}

function structured(resolver: Resolver, module: Module, name: string): Resolved | undefined {
  try {
    const type = resolveIn(resolver, module, name);
    return ["sequence", "set", "choice", "list"].includes(kindOf(type)) ? type : undefined;
  } catch {
    // A class, or an alias of something that is missing.
    return undefined;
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
