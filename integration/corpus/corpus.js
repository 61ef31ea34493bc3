import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";

/** Other people's files, which the project may test with but not contain. */
export const CORPUS = process.env.HEADRACE_CORPUS ?? join(import.meta.dirname, "../../../shared/data");

if (!existsSync(CORPUS)) throw new Error(`There is no corpus at ${CORPUS}. Set HEADRACE_CORPUS to its directory.`);

/** The files below a directory of the corpus whose names match. There must be some. */
export function corpusFiles(directory, pattern) {
  const names = readdirSync(join(CORPUS, directory), { recursive: true }).filter((name) => pattern.test(name));
  if (names.length === 0) throw new Error(`Nothing in ${directory} matches ${pattern}.`);
  return names.sort().map((name) => join(CORPUS, directory, name));
}
