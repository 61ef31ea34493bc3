import { HeadraceError, type ErrorCode, type Place } from "./errors.js";
import { isError } from "./realm.js";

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

export function errorToData(error: unknown): ErrorData {
  return withCauses(error, MAX_CAUSES);
}

function withCauses(error: unknown, causes: number): ErrorData {
  if (!isError(error)) return { name: "Error", message: String(error) };
  const { name, message, stack, code } = error as NodeJS.ErrnoException;
  return {
    name,
    message,
    stack,
    code: typeof code === "string" ? code : undefined,
    place: error instanceof HeadraceError ? error.place : undefined,
    cause: error.cause === undefined || causes === 0 ? undefined : withCauses(error.cause, causes - 1),
  };
}

export function errorFromData({ cause: causeData, ...fields }: ErrorData): Error {
  const options = causeData && { cause: errorFromData(causeData) };
  const error =
    fields.name === "HeadraceError" ? new HeadraceError(fields.code as ErrorCode, "", options) : new Error("", options);
  return Object.assign(error, Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)));
}
