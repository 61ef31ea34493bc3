import { access, constants, stat, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { HeadraceError, type Report } from "@headrace/core";
import { printableJson } from "./printable.js";

/** Fails before any work is done, so that a job never commits and then finds that it cannot say what it met. */
export async function checkReportFile(path: string, dataPaths: readonly string[]): Promise<void> {
  const refuse = (cause: string): HeadraceError =>
    new HeadraceError("INVALID_ARGUMENT", `the report cannot be written here: ${cause}.`, { place: { file: path } });
  if (dataPaths.some((other) => resolve(other) === resolve(path))) throw refuse("this is an input or the output");
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isDirectory()) throw refuse("this is a directory");
  await access(existing ? path : dirname(resolve(path)), constants.W_OK).catch((error: Error) => {
    throw refuse(error.message);
  });
}

/** Writes a command's reports as one, with its error if it failed. */
export async function writeReportFile(path: string, reports: readonly Report[], error: unknown): Promise<void> {
  const counts = new Map<string, number>();
  for (const report of reports)
    for (const [kind, count] of Object.entries(report.counts)) counts.set(kind, (counts.get(kind) ?? 0) + count);
  const { code, message, place } = (error ?? {}) as Partial<HeadraceError>;
  const content = {
    counts: Object.fromEntries(counts),
    examples: reports.flatMap(({ examples }) => examples),
    error: error === undefined ? undefined : { code, message, place },
  };
  await writeFile(path, `${printableJson(content, 2)}\n`);
}
