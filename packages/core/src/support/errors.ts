import { printable } from "./printable.js";
import { isError } from "./realm.js";

/** What went wrong, for programs. Messages may be reworded; codes stay. */
export type ErrorCode =
  | "INVALID_ARGUMENT"
  | "INVALID_OPTION"
  | "INVALID_SCHEMA"
  | "SYNTAX_ERROR"
  | "UNKNOWN_FORMAT"
  | "UNKNOWN_COLUMN"
  | "PATH_NOT_FOUND"
  | "PATH_EXISTS"
  | "ACCESS_DENIED"
  | "IO_FAILED"
  | "CORRUPT_FILE"
  | "MALFORMED_RECORD"
  | "LIMIT_EXCEEDED"
  | "PLUGIN_FAILED"
  | "WORKER_FAILED"
  | "QUERY_FAILED"
  | "CANCELLED";

/** Where in the input something was found. */
export interface Place {
  readonly file?: string;
  /** Bytes from the start of the file, after decompression. */
  readonly offset?: number;
  /** From 1. Known only near the start of a file, since splits are read apart. */
  readonly line?: number;
  readonly column?: number;
}

/** The one error class. Its message gives the place, what was found and what to do. */
export class HeadraceError extends Error {
  override readonly name = "HeadraceError";
  readonly code: ErrorCode;
  readonly place: Place;

  constructor(code: ErrorCode, message: string, { cause, place = {} }: { cause?: unknown; place?: Place } = {}) {
    super(atPlace(place, message), cause === undefined ? undefined : { cause });
    this.code = code;
    this.place = place;
  }

  /** Matches by shape, so that `instanceof` holds for errors from another copy of this package. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return isError(value) && value.name === "HeadraceError";
  }
}

export function atPlace({ file, line, column, offset }: Place, message: string): string {
  if (file === undefined) return message;
  const position = line !== undefined ? `, line ${line}` : offset !== undefined ? `, byte ${offset}` : "";
  return `${printable(file)}${position}${column === undefined ? "" : `, column ${column}`}: ${message}`;
}

export function messageOf(error: unknown): string {
  return isError(error) ? error.message : String(error);
}

export function hasCode(error: unknown, code: ErrorCode): boolean {
  return error instanceof HeadraceError && error.code === code;
}

const WASM_REFUSED =
  "WebAssembly could not get its memory. Node reserves 10 GB of address space for each instance, which a limit such as " +
  "ulimit -v forbids. Raise that limit, or set NODE_OPTIONS=--disable-wasm-trap-handler.";

function isWasmRefused(error: unknown): boolean {
  return /Cannot allocate Wasm memory|WebAssembly\.(?:Memory|Instance|instantiate)\(\).*(?:allocate|Out of memory)/.test(
    messageOf(error),
  );
}

/** Keeps one of our errors as it is, and makes any other the cause of a new one. */
export function explained(error: unknown, code: ErrorCode, context: string, place?: Place): HeadraceError {
  if (error instanceof HeadraceError) return error;
  if (isWasmRefused(error)) return new HeadraceError("LIMIT_EXCEEDED", WASM_REFUSED, { cause: error });
  return new HeadraceError(code, `${context}: ${messageOf(error)}`, { cause: error, place });
}

export function cancelled(signal: AbortSignal): HeadraceError {
  return new HeadraceError("CANCELLED", "The action was cancelled.", { cause: signal.reason });
}

export function throwIfCancelled(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw cancelled(signal);
}
