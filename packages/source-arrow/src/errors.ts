import { types } from "node:util";
import { HeadraceError } from "@headrace/core";

/** A part of Arrow that a valid file may use, and that we cannot read. Its message names the part. */
export class Unsupported extends Error {}

/** Puts what went wrong in reading the metadata down to the file. */
export function unreadable(error: unknown, file: string, offset: number): unknown {
  if (error instanceof Unsupported) {
    const message = `${error.message} is not supported. Have pyarrow or another Arrow library write the file again.`;
    return new HeadraceError("CORRUPT_FILE", message, { place: { file } });
  }
  if (!types.isNativeError(error) || error.name !== "RangeError") return error;
  return new HeadraceError("CORRUPT_FILE", "this is not Arrow IPC, or it is cut short or damaged.", {
    place: { file, offset },
    cause: error,
  });
}
