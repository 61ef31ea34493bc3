import { HeadraceError } from "../support/errors.js";

/** The errors that a lost format, option or schema leads to. */
const CODES = ["UNKNOWN_FORMAT", "INVALID_OPTION", "INVALID_SCHEMA", "INVALID_ARGUMENT"];

/** The calls on one reader whose results were never used, as when one is written as a statement. */
export class LostCalls {
  readonly #counts = new Map<string, number>();

  /** Counts a call as lost, until the result is called. */
  add(method: string): () => void {
    const change = (by: number): void => void this.#counts.set(method, (this.#counts.get(method) ?? 0) + by);
    let isLost = true;
    change(1);
    return () => {
      if (isLost) change(-1);
      isLost = false;
    };
  }

  /** Adds the likely cause to an error of `load`. */
  explain(error: unknown): unknown {
    const [method] = [...this.#counts].find(([, count]) => count > 0) ?? [];
    if (method !== undefined && error instanceof HeadraceError && CODES.includes(error.code)) {
      error.message +=
        ` A reader is immutable: ${method}() returns a new reader, and one that it returned was not used. ` +
        `Chain the calls, or write reader = reader.${method}(...).`;
    }
    return error;
  }
}
