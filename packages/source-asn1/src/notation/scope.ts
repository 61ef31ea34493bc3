import { quoted, suggest } from "@headrace/core";
import { describePlace, Doubts } from "./doubts.js";
import { syntaxError, type Token } from "./lexer.js";
import { Objects } from "./objects.js";
import { parseFile, readAlike, type ParsedFile } from "./parse-module.js";
import { PRELUDE } from "./prelude.js";
import type { Assignment, BrokenModule, Module, Reference, Tokens } from "./syntax.js";

const MAX_INSTANCES = 20_000;

/** Something written, with the scope that gives its names their meaning. */
export interface Scoped<T> {
  readonly syntax: T;
  readonly scope: Scope;
}

/** A module, or one instance of a parameterized assignment within it. */
export interface Scope {
  readonly id: number;
  readonly module: Module;
  readonly parameters: ReadonlyMap<string, Scoped<Tokens>>;
}

/** A set of modules, in which names are looked up. */
export class Modules {
  readonly all: readonly Module[];
  readonly doubts = new Doubts();
  readonly objects = new Objects(this);
  /** Whether a name was found in assignments that have no module around them. */
  usedBare = false;
  readonly #broken: readonly BrokenModule[];
  readonly #prelude = parseFile({ path: "prelude", text: PRELUDE }).modules[0];
  readonly #scopes = new Map<Module | string, Scope>();
  readonly #used = new Set<Module>();

  constructor({ modules, broken }: ParsedFile) {
    this.all = modules;
    this.#broken = broken;
  }

  scopeOf(module: Module): Scope {
    return this.#intern(module, module, new Map());
  }

  /** The assignment that a reference names, with its parameters bound. */
  lookUp(reference: Reference, token: Token, scope: Scope): Scoped<Assignment> {
    const module = this.#definer(reference, token, scope.module);
    const syntax = module.assignments.get(reference.name)!;
    const { parameters: names } = syntax;
    // 3GPP uses some CAMEL types without their parameters, which only set sizes.
    if (!names || !reference.parameters) return { syntax, scope: this.scopeOf(module) };
    if (reference.parameters.length !== names.length)
      throw syntaxError(token, `${reference.name} takes ${names.length} parameters`);
    // A parameter that is merely passed on stands for what it was bound to, so that recursive instances are finite.
    const bound = reference.parameters.map((tokens): Scoped<Tokens> => {
      const inner = tokens.length === 3 && tokens[0].text === "{" ? tokens.slice(1, 2) : tokens;
      return (inner.length === 1 ? scope.parameters.get(inner[0].text) : undefined) ?? { syntax: tokens, scope };
    });
    if (this.#scopes.size > MAX_INSTANCES) throw syntaxError(token, `${reference.name} expands without end`);
    const key = [
      this.scopeOf(module).id,
      reference.name,
      ...bound.map((actual) => `${actual.scope.id}@${actual.syntax[0].at}`),
    ].join();
    return { syntax, scope: this.#intern(key, module, new Map(names.map((name, index) => [name, bound[index]]))) };
  }

  /** The module that defines a name, as seen from another. Undefined if that cannot be told. */
  find(name: string, from: Module, origin?: string): Module | undefined {
    return this.#followImports(name, from, origin) ?? this.#namesake(name);
  }

  #followImports(name: string, from: Module, origin?: string): Module | undefined {
    const visited = new Set<Module>();
    let module = origin === undefined ? from : this.#named(origin, name);
    while (module && !visited.has(module)) {
      if (module.assignments.has(name)) return module;
      visited.add(module);
      module = this.#named(module.imports.get(name), name);
    }
    return this.#prelude.assignments.has(name) ? this.#prelude : undefined;
  }

  /** Copies of a module go by different names, as TAP and TAP-0312 do, so a name that only one defines is taken. */
  #namesake(name: string): Module | undefined {
    const definers = this.all.filter(({ assignments }) => assignments.has(name));
    return definers.length === 1 ? definers[0] : undefined;
  }

  #definer({ name, module: origin }: Reference, token: Token, from: Module): Module {
    const module = this.#followImports(name, from, origin) ?? this.#standIn(name, token, from, origin);
    if (!this.#used.has(module)) this.#noteOtherReleases(module);
    this.#used.add(module);
    this.usedBare ||= module.tagging === undefined;
    const replaced = module.replaced.get(name);
    if (replaced) {
      this.doubts.add(`twice ${module.name}.${name}`, module.assignments.get(name)!.token, () => ({
        message: `${name} is assigned twice. This one was used, and not the one in ${describePlace(replaced)}`,
        remedy: "Remove the one that is wrong.",
      }));
    }
    return module;
  }

  #standIn(name: string, token: Token, from: Module, origin?: string): Module {
    const wanted = origin ?? from.imports.get(name);
    const isMissing = wanted !== undefined && !this.#named(wanted, name);
    const broken = this.#broken.find((other) => (isMissing && other.name === wanted) || other.defines.has(name));
    const module = this.#namesake(name);
    if (broken && (!module || broken.name === wanted)) throw broken.error;
    if (!module && isMissing) {
      const message = `${name} comes from the module ${wanted}, which is missing. Add its file to schemaFilePath`;
      throw syntaxError(token, message);
    }
    if (!module)
      throw syntaxError(token, `${quoted(name)} is not defined. ${suggest(name, [...from.assignments.keys()])}`);
    if (wanted === undefined) return module;
    this.doubts.add(`namesake ${wanted} ${module.name}`, token, () => ({
      message: `${name} is imported from ${wanted}, which ${isMissing ? "is missing" : "lacks it"}. Its namesake in ${module.name} (${module.token.file.path}) was used`,
      remedy: `If the two may differ, add the right release of ${wanted} to schemaFilePath.`,
    }));
    return module;
  }

  #noteOtherReleases(used: Module): void {
    if (used.tagging === undefined) return;
    const other = this.all.find(({ name, tokens }) => name === used.name && !readAlike(tokens, used.tokens));
    const broken = this.#broken.find(({ name }) => name === used.name);
    if (!other && !broken) return;
    this.doubts.add(`release ${describePlace(used.token)}`, used.token, () => ({
      message: `the module ${used.name} is there in two releases. This one was used, and not the one in ${other ? describePlace(other.token) : `${broken!.error.place?.file}, which is broken`}`,
      remedy: "Give schemaFilePath only the release that the data has.",
    }));
  }

  #named(moduleName: string | undefined, symbol: string): Module | undefined {
    const copies = this.all.filter(({ name }) => name === moduleName);
    return copies.find(({ assignments }) => assignments.has(symbol)) ?? copies[0];
  }

  #intern(key: Module | string, module: Module, parameters: Scope["parameters"]): Scope {
    if (!this.#scopes.has(key)) this.#scopes.set(key, { id: this.#scopes.size, module, parameters });
    return this.#scopes.get(key)!;
  }
}
