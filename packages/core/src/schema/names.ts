/** Hands out column names that differ from each other in more than case, by adding `_1`, `_2` and so on. */
export class UniqueNames {
  readonly #taken = new Set<string>();

  constructor(taken: Iterable<string> = []) {
    for (const name of taken) this.#taken.add(name.toLowerCase());
  }

  has(name: string): boolean {
    return this.#taken.has(name.toLowerCase());
  }

  claim(wanted: string): string {
    let name = wanted;
    for (let suffix = 1; this.has(name); suffix++) name = `${wanted}_${suffix}`;
    this.#taken.add(name.toLowerCase());
    return name;
  }
}
