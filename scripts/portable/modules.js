// Our source finds things as Node programs do, through `import.meta`. Here each way of doing so is made to mean a part
// of the script, so a new plugin, kernel or codec needs no entry in any list. An unknown way fails the build.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { compiledFiles } from "../stale.js";

// A name may have a number after it, from the bundling that came before.
const MODULE_BY_URL = /new URL\(\s*"([^"]+\.js)",\s*import\.meta\.url\s*\)/g;
const KERNEL = /readFileSync\d*\(new URL\("([^"]+\.wasm)", import\.meta\.url\)\)/g;
const LAZY_LIBRARY = /createRequire\d*\(import\.meta\.url\)\(("[^"]+")\)/g;
/**
 * These stay, and runtime.js answers them. The URL is that of the application's bundle, from which a package that the
 * user installs is found: its name is then given by a variable, or to `resolve`.
 */
const AT_RUN_TIME =
  /createRequire\d*\(import\.meta\.url\)[(.]|fileURLToPath\d*\(import\.meta\.url\)|import\.meta\.(embedded|resolve)\b/g;

/**
 * @param {import("./packages.js").Package[]} packages
 * @returns {import("esbuild").Plugin}
 */
export function embedModules(packages) {
  /** @type {(file: string) => import("./packages.js").Package | undefined} */
  const ownerOf = (file) => packages.find(({ folder }) => file.startsWith(join(folder, "dist", sep)));

  /** @type {(file: string) => string} */
  function urlOf(file) {
    const owner = ownerOf(file);
    if (!owner) throw new Error(`${file} is in no package's dist.`);
    return `embedded:${owner.name}/${relative(owner.folder, file).replaceAll(sep, "/")}`;
  }

  /** @type {(file: string) => string} */
  function rewrite(file) {
    const text = sourceOf(file)
      .replace(MODULE_BY_URL, (_, path) => `new URL(${JSON.stringify(urlOf(resolve(dirname(file), path)))})`)
      .replace(KERNEL, 'require("./$1")')
      .replace(LAZY_LIBRARY, "require($1)");
    const unknown = /^(?!\s*(\/\/|\/?\*)).*import\.meta.*/m.exec(text.replace(AT_RUN_TIME, ""));
    if (unknown) throw new Error(`A bundle could not run "${unknown[0].trim()}". See ${import.meta.filename}.`);
    return text;
  }

  /** @type {() => string} */
  function table() {
    const names = packages.flatMap(({ entries }) => entries.map(({ name }) => name));
    const byName = names.map((name) => [`embedded:${name}`, name]);
    const byUrl = [...new Set(packages.flatMap(modulesFoundByUrl))].map((file) => [urlOf(file), file]);
    const rows = [...byName, ...byUrl].map(
      ([url, path]) => `[${JSON.stringify(url)}, () => require(${JSON.stringify(path)})]`,
    );
    return `export const NAMES = ${JSON.stringify(names)}; export const MODULES = new Map([${rows}]);`;
  }

  return {
    name: "embed modules",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^embedded-modules$/ }, ({ path }) => ({ path, namespace: "table" }));
      onLoad({ filter: /./, namespace: "table" }, () => ({ contents: table(), resolveDir: packages[0].folder }));
      onLoad({ filter: /\.js$/ }, ({ path }) => ownerOf(path) && { contents: rewrite(path) });
    },
  };
}

/**
 * A module that cannot work without its files has a stand-in beside it: `x.portable.js` for `x.js`.
 * @param {string} file
 * @returns {string}
 */
function sourceOf(file) {
  const standIn = file.replace(/\.js$/, ".portable.js");
  return readFileSync(existsSync(standIn) ? standIn : file, "utf8");
}

/**
 * @param {import("./packages.js").Package} found
 * @returns {string[]}
 */
function modulesFoundByUrl({ folder }) {
  // Where there is a folder of bundled modules, only those run.
  const bundled = join(folder, "dist/bundle");
  return compiledFiles(existsSync(bundled) ? bundled : join(folder, "dist"))
    .filter((file) => file.endsWith(".js"))
    .flatMap((file) => Array.from(sourceOf(file).matchAll(MODULE_BY_URL), ([, path]) => resolve(dirname(file), path)));
}
