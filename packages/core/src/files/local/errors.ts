import { explained, type ErrorCode, type HeadraceError } from "../../support/errors.js";

const CODES: Readonly<Partial<Record<string, ErrorCode>>> = { ENOENT: "PATH_NOT_FOUND", EACCES: "ACCESS_DENIED" };

export function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? "";
}

/** Whether an error says no more than that nothing is at a path. */
export function isAbsence(error: unknown): boolean {
  return ["ENOENT", "ENOTDIR", "ENAMETOOLONG"].includes(codeOf(error));
}

export function failure(error: unknown, file: string): HeadraceError {
  return explained(error, CODES[codeOf(error)] ?? "IO_FAILED", "the file system refused", { file });
}

/** For a promise's `catch`. */
export function failAt(file: string): (error: unknown) => never {
  return (error) => {
    throw failure(error, file);
  };
}
