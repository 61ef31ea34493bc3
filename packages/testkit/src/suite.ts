/** The part of mocha's interface that the suites use. Node's own test runner has it too. */
export interface TestRunner {
  describe(title: string, body: () => void): unknown;
  it(title: string, body: () => Promise<void>): unknown;
}

/** Checks by title. Each rejects if its rule is broken. */
export type Checks = Readonly<Record<string, () => Promise<void>>>;

export function defineSuite(title: string, checks: Checks, runner = globalThis as unknown as TestRunner): void {
  runner.describe(title, () => {
    for (const [name, check] of Object.entries(checks)) runner.it(name, check);
  });
}
