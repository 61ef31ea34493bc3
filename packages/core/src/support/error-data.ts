import { HeadraceError, type ErrorCode, type Place } from "./errors.js";

/** An error as JSON, for crossing threads and processes. */
export interface ErrorData {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  readonly code?: string;
  readonly place?: Place;
  readonly cause?: ErrorData;
}

const MAX_CAUSES = 8;

export function errorToData(error: unknown, depth = 0): ErrorData {
  if (!(error instanceof Error)) return { name: "Error", message: String(error) };
  const { name, message, stack, code } = error as NodeJS.ErrnoException;
  return {
    name,
    message,
    stack,
    code: typeof code === "string" ? code : undefined,
    place: error instanceof HeadraceError ? error.place : undefined,
    cause: error.cause === undefined || depth === MAX_CAUSES ? undefined : errorToData(error.cause, depth + 1),
  };
}

export function errorFromData({ cause: causeData, ...fields }: ErrorData): Error {
  const options = causeData && { cause: errorFromData(causeData) };
  const error =
    fields.name === "HeadraceError" ? new HeadraceError(fields.code as ErrorCode, "", options) : new Error("", options);
  return Object.assign(error, Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)));
}
