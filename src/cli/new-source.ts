import { mkdir, readdir, readFile, realpath, writeFile } from "node:fs/promises";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { HeadraceError, quoted } from "@headrace/core";
import { BUNDLED_PLUGINS } from "../plugins.js";

const HEADRACE = fileURLToPath(new URL("../..", import.meta.url));
const TEMPLATE = join(HEADRACE, "templates/source");

/** Names that the template cannot have in the `headrace` package, because npm would act on them. */
const RENAMED: Readonly<Record<string, string>> = { gitignore: ".gitignore", "manifest.json": "package.json" };

/** Writes a source plugin's package into a new folder of its name, and says what to do next. */
export async function newSource(name: string): Promise<void> {
  await checkName(name);
  await mkdir(name, { recursive: true });
  const words: Record<string, string> = {
    "my-format": name,
    MyFormat: name.replace(/(?:^|-)(.)/g, (_, letter: string) => letter.toUpperCase()),
    HEADRACE_VERSION: JSON.parse(await readFile(join(HEADRACE, "package.json"), "utf8")).version,
    HEADRACE_FOLDER: await linkTo(HEADRACE, name),
    CORE_FOLDER: await linkTo(folderOf("@headrace/core"), name),
    TESTKIT_FOLDER: await linkTo(folderOf("@headrace/testkit"), name),
  };
  const fill = (text: string): string => text.replace(new RegExp(Object.keys(words).join("|"), "g"), (at) => words[at]);
  for (const entry of await readdir(TEMPLATE, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile()) continue;
    const target = join(name, relative(TEMPLATE, entry.parentPath), fill(RENAMED[entry.name] ?? entry.name));
    await mkdir(dirname(target), { recursive: true });
    await writeFile(target, fill(await readFile(join(entry.parentPath, entry.name), "utf8")), { flag: "wx" });
  }
  console.log(`Wrote the package headrace-source-${name}. Next:\n\n  cd ${name}\n  npm install\n  npm test`);
}

async function checkName(name: string): Promise<void> {
  if (!/^[a-z][a-z\d]*(-[a-z\d]+)*$/.test(name)) {
    throw new HeadraceError(
      "INVALID_ARGUMENT",
      `${quoted(name)} cannot name a source. Start with a letter, and use lowercase letters, digits and hyphens, as in access-log.`,
    );
  }
  if (BUNDLED_PLUGINS.some(({ names }) => names.some((taken) => taken.toLowerCase() === name)))
    throw new HeadraceError("INVALID_ARGUMENT", `${quoted(name)} is a bundled format. Choose another name.`);
  const isFree = await readdir(name).then(
    ({ length }) => length === 0,
    ({ code }: NodeJS.ErrnoException) => code === "ENOENT",
  );
  if (!isFree)
    throw new HeadraceError("PATH_EXISTS", "this already exists. Choose another name.", { place: { file: name } });
}

function folderOf(packageName: string): string {
  return dirname(fileURLToPath(import.meta.resolve(`${packageName}/package.json`)));
}

/** The path from a folder to our own copy of a package, as the inside of a JSON string. */
async function linkTo(folder: string, from: string): Promise<string> {
  const path = relative(await realpath(from), folder);
  return JSON.stringify(path.replaceAll(sep, "/")).slice(1, -1);
}
