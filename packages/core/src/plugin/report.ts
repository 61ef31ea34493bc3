import { inspect } from "node:util";
import { atPlace, type Place } from "../support/errors.js";
import { printable } from "../support/printable.js";

/** Something in the input that did not become a value as it stood. */
export interface Problem extends Place {
  /** Such as `malformed-record`, `bad-value`, `unknown-field`, `duplicate-field` or `skipped-bytes`. */
  readonly kind: string;
  /** What was found. */
  readonly message: string;
  /** What to do, naming the option to use. */
  readonly remedy: string;
  /** The stack and causes of a decoder's exception. Present only under `HEADRACE_DEBUG=1`. */
  readonly stack?: string;
}

/** All the problems of one action. */
export interface Report {
  readonly counts: Readonly<Record<string, number>>;
  /** The first few of each kind. */
  readonly examples: readonly Problem[];
}

/** The kinds of problem that core and the bundled plugins report. Other plugins may add their own. */
export const PROBLEM_KINDS: readonly string[] = [
  "ambiguous-column",
  "ambiguous-escape",
  "bad-encoding",
  "bad-value",
  "cast-null",
  "cast-wrapped",
  "changed-value",
  "doubtful-schema",
  "duplicate-field",
  "empty-row",
  "escaped-formula",
  "growing-file",
  "guessed-time",
  "guessed-value",
  "joined-records",
  "leftover-files",
  "legacy-encoding",
  "malformed-record",
  "odd-file",
  "odd-header",
  "relay-leftover",
  "renamed-column",
  "skipped-bytes",
  "skipped-directory",
  "skipped-file",
  "skipped-title",
  "unknown-field",
  "unverified-tls",
  "wrapped-record",
  "zeroed-bytes",
];

export const EXAMPLES_PER_KIND = 5;

/** What a problem tells of the exception behind it. */
export function debugDetails(exception: unknown): Pick<Problem, "stack"> {
  return exception !== undefined && process.env.HEADRACE_DEBUG ? { stack: inspect(exception) } : {};
}

export class ReportBuilder {
  readonly #counts = new Map<string, number>();
  readonly #examplesOfKind = new Map<string, number>();
  #examples: Problem[] = [];

  /** `describe` runs only for the first few of a kind, so that counting stays cheap. */
  add(kind: string, describe: () => Omit<Problem, "kind">, count = 1): void {
    this.#count(kind, count);
    if (this.#claimExample(kind)) this.#examples.push({ kind, ...describe() });
  }

  merge({ counts, examples }: Report): void {
    for (const [kind, count] of Object.entries(counts)) this.#count(kind, count);
    this.#examples.push(...examples.filter(({ kind }) => this.#claimExample(kind)));
  }

  /** What `flush` would give, which stays. */
  peek(): Report | undefined {
    return this.#counts.size === 0 ? undefined : { counts: Object.fromEntries(this.#counts), examples: this.#examples };
  }

  /** What was added since the last call, if anything. */
  flush(): Report | undefined {
    const report = this.peek();
    this.#counts.clear();
    this.#examples = [];
    return report;
  }

  #count(kind: string, count: number): void {
    this.#counts.set(kind, (this.#counts.get(kind) ?? 0) + count);
  }

  #claimExample(kind: string): boolean {
    const taken = this.#examplesOfKind.get(kind) ?? 0;
    if (taken < EXAMPLES_PER_KIND) this.#examplesOfKind.set(kind, taken + 1);
    return taken < EXAMPLES_PER_KIND;
  }
}

/** A report in words: for each kind its count, first example and remedy on one line, and below that any `stack`. */
export function describeReport({ counts, examples }: Report): string[] {
  return Object.entries(counts).map(([kind, count]) => {
    const first = examples.find((example) => example.kind === kind);
    const summary = `${kind} (${count})${first ? `: ${atPlace(first, first.message)}. ${first.remedy}` : ""}`;
    return [summary, ...(first?.stack?.split("\n") ?? [])].map(printable).join("\n");
  });
}
