import { HeadraceError, type ErrorCode, type Place } from "@headrace/core/plugin";

/** Why a file cannot be read, from code that does not know which file it is. */
export class Refusal extends Error {
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}

export const NOT_WHOLE = "this is not whole Parquet, so check the format or fetch it again";

export function notSupported(feature: string): string {
  return `${feature} is not supported, so have pyarrow or Spark write the file again with its defaults`;
}

export function damaged(why: string): Refusal {
  return new Refusal("CORRUPT_FILE", `${NOT_WHOLE}: ${why}`);
}

/** For a part of Parquet that a valid file may use. */
export function unsupported(feature: string): Refusal {
  return new Refusal("CORRUPT_FILE", notSupported(feature));
}

export function tooLarge(what: string, remedy: string): Refusal {
  return new Refusal("LIMIT_EXCEEDED", `${what}. ${remedy}`);
}

/** A value of the metadata that the format requires. */
export function required<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw damaged(`${what} is missing`);
  return value;
}

/** A count, a size or a position that the format requires. */
export function requiredCount(value: number | undefined, what: string): number {
  if (!Number.isSafeInteger(required(value, what)) || value! < 0) throw damaged(`${what} is ${value}`);
  return value!;
}

/** Gives a refusal its place, and perhaps a note. Any other error stays as it is. */
export function placed(error: unknown, place: Place, note = ""): unknown {
  return error instanceof Refusal ? new HeadraceError(error.code, error.message + note, { place }) : error;
}
