import { mkdtemp, readFile, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { withContext, type ProviderUnderTest } from "./subject.js";

export async function withFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), "headrace-testkit-"));
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** Lends a check a copy of the sample to change, if that is one local file and `defineFileSource` reads it. */
export async function withSampleCopy(
  subject: ProviderUnderTest,
  check: (path: string, bytes: Buffer) => Promise<void>,
): Promise<void> {
  const paths = [typeof subject.sample === "function" ? subject.sample() : subject.sample].flat();
  const isOneFile = paths.length === 1 && (await stat(paths[0]).catch(() => undefined))?.isFile();
  if (!isOneFile || !(await isFileSource(subject))) return;
  const bytes = await readFile(paths[0]);
  await withFolder(async (folder) => {
    const path = join(folder, basename(paths[0]));
    await writeFile(path, bytes);
    await check(path, bytes);
  });
}

async function isFileSource(subject: ProviderUnderTest): Promise<boolean> {
  const { options } = await withContext(subject, {}, (context) => context.describeFormat(subject.format));
  return options.some(({ name }) => name === "maxRecordBytes");
}
