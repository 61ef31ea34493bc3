/**
 * The portable build is Headrace as one script, for bundlers and for Jest's CommonJS mode. It has no files, so its
 * modules go by URLs such as `embedded:@headrace/source-csv`. scripts/portable makes it.
 */
export interface Embedded {
  /** The names by which its packages are imported. */
  readonly names: readonly string[];
  /** The exports of a module, or undefined if the script holds none with that URL. */
  load(url: string): Record<string, unknown> | undefined;
  /** The text of a program that runs a module in another thread or process. */
  program(url: string): string;
}

export const EMBEDDED_SCHEME = "embedded:";

/** Undefined where Node runs the package's own files. */
export const embedded: Embedded | undefined = (import.meta as { embedded?: Embedded }).embedded;
