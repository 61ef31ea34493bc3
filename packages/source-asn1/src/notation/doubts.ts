import type { Problem } from "@headrace/core";
import { placeOf, type Token } from "./lexer.js";

/** Each costs a pass over its file, to find its line. */
const MAX_DOUBTS = 100;

/** What a schema left open on the way to one type, and how it was settled. */
export class Doubts {
  readonly #problems = new Map<string, Problem>();

  get all(): Problem[] {
    return [...this.#problems.values()];
  }

  /** `subject` tells one doubt from another, so that each is told once. */
  add(subject: string, token: Token, describe: () => Pick<Problem, "message" | "remedy">): void {
    if (this.#problems.has(subject) || this.#problems.size === MAX_DOUBTS) return;
    this.#problems.set(subject, { kind: "doubtful-schema", ...placeOf(token), ...describe() });
  }

  /** For a type that an open type could have, but that cannot be worked out. */
  addUndecoded(token: Token, { message }: Error): void {
    this.add(message, token, () => ({
      message: `a type that open types may have cannot be used, so its values stay bytes. ${message.replace(/\.$/, "")}`,
      remedy: "Mend that, if the data has such values.",
    }));
  }
}

export function describePlace(token: Token): string {
  const { file, line } = placeOf(token);
  return `${file}, line ${line}`;
}
