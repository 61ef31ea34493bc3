import { quoted, suggest } from "@headrace/core";
import { syntaxError, type Token } from "./lexer.js";
import { parseModules } from "./parse-module.js";
import { PRELUDE } from "./prelude.js";
import type { Assignment, Module, Reference, Tokens } from "./syntax.js";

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
  readonly #prelude = parseModules({ path: "prelude", text: PRELUDE })[0];
  readonly #scopes = new Map<Module | string, Scope>();

  constructor(modules: readonly Module[]) {
    this.all = modules;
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
    const visited = new Set<Module>();
    let module = origin === undefined ? from : this.#named(origin, name);
    while (module && !visited.has(module)) {
      if (module.assignments.has(name)) return module;
      visited.add(module);
      module = this.#named(module.imports.get(name), name);
    }
    if (this.#prelude.assignments.has(name)) return this.#prelude;
    // Copies of a module go by different names, as TAP and TAP-0312 do, so a name that only one defines is taken.
    const definers = this.all.filter(({ assignments }) => assignments.has(name));
    return definers.length === 1 ? definers[0] : undefined;
  }

  #definer({ name, module: origin }: Reference, token: Token, from: Module): Module {
    const module = this.find(name, from, origin);
    if (module) return module;
    const wanted = origin ?? from.imports.get(name);
    if (wanted !== undefined && !this.#named(wanted, name)) {
      throw syntaxError(
        token,
        `${name} comes from the module ${wanted}, which is missing. Add its file to schemaFilePath`,
      );
    }
    throw syntaxError(token, `${quoted(name)} is not defined. ${suggest(name, [...from.assignments.keys()])}`);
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
