import { HeadraceError, type ErrorCode } from "../support/errors.js";

/** The error for a file that no longer holds the bytes that were listed. `how` ends the sentence "it was ...". */
export function fileChanged(file: string, how: string, code: ErrorCode = "IO_FAILED"): HeadraceError {
  return new HeadraceError(
    code,
    `the file has changed since it was listed: it was ${how}. Load it again, or read a copy that nothing rotates.`,
    { place: { file } },
  );
}
