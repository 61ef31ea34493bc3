import type { Scope, Scoped } from "./scope.js";

/** Keeps what was worked out for some syntax in some scope. */
export class ScopedCache<S, T> {
  readonly #known = new Map<S, Map<Scope, T>>();

  get({ syntax, scope }: Scoped<S>, workOut: () => T): T {
    if (!this.#known.has(syntax)) this.#known.set(syntax, new Map());
    const instances = this.#known.get(syntax)!;
    if (!instances.has(scope)) instances.set(scope, workOut());
    return instances.get(scope)!;
  }
}
