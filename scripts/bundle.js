// Node takes over a millisecond for each module, in every thread and command. So those on the way to a first row
// are bundled.
import { readFileSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { build } from "esbuild";
import { compiledFiles, isStale } from "./stale.js";

const CORE = "packages/core/dist";
const SQL = "packages/sql/dist";
const ASN1JS_COPY = "packages/source-asn1/dist/asn1js.cjs";
const BUNDLED_PLUGINS = ["source-cef", "source-csv", "source-json", "quenya"];
/** The package's exports, and the modules that it finds by URL. */
const CORE_ENTRIES = [
  "index",
  "for-plugins",
  "columns/arrow",
  "kernel/for-kernels",
  "plugin/sql",
  "run/for-runners",
  "run/thread-task",
  "threads/worker",
  "files/builtins",
  "files/codecs/bzip2-block",
];
/** @type {import("esbuild").BuildOptions} */
const COMMON = { bundle: true, packages: "external", platform: "node", target: "node20.19", format: "esm" };

/** @returns {Promise<void>} */
export async function bundleAll() {
  if (needsBundling(CORE, "bundle/index.js")) {
    await inlineTypeBox();
    await bundleCore();
  }
  for (const dist of BUNDLED_PLUGINS.map((name) => `packages/${name}/dist`)) {
    if (needsBundling(dist, "bundle.js"))
      await build({ ...COMMON, entryPoints: [`${dist}/index.js`], outfile: `${dist}/bundle.js` });
  }
  if (needsBundling(SQL, "parquet/bundle/provider.js")) await bundleParquet();
  if (needsBundling("dist", "cli/bundle.js")) await bundleCommand();
  if (isStale(ASN1JS_COPY, [import.meta.filename, "node_modules/asn1js/package.json"])) await copyAsn1js();
}

/**
 * Other scripts may be running on a bundle, so one that is up to date is left alone.
 * @param {string} folder
 * @param {string} bundle
 * @returns {boolean}
 */
function needsBundling(folder, bundle) {
  const compiled = compiledFiles(folder).filter((file) => /^(?!.*bundle).*\.js$/.test(file));
  return isStale(join(folder, bundle), [import.meta.filename, ...compiled]);
}

/**
 * TypeBox is hundreds of modules, of which we use a few.
 * @returns {Promise<unknown>}
 */
function inlineTypeBox() {
  return build({
    entryPoints: ["typebox", "typebox-check"].map((name) => `packages/core/src/plugin/${name}.ts`),
    outdir: `${CORE}/plugin`,
    banner: { js: "// Includes TypeBox, copyright Haydn Paterson, under the MIT licence." },
    bundle: true,
    format: "esm",
    minify: true,
  });
}

/** @returns {Promise<unknown>} */
function bundleCore() {
  const entryPoints = CORE_ENTRIES.map((entry) => resolve(CORE, `${entry}.js`));
  const [index] = entryPoints;
  rmSync(`${CORE}/bundle`, { recursive: true, force: true });

  // esbuild makes a chunk for each set of entries that share code. If every entry imports the index, there is one.
  /** @type {import("esbuild").Plugin} */
  const oneSharedChunk = {
    name: "one shared chunk",
    setup({ onResolve, onLoad }) {
      const entries = new Set(entryPoints.filter((entry) => !/(index|builtins)\.js$/.test(entry)));
      onResolve({ filter: /^\./ }, ({ kind, importer, path }) => {
        if (kind === "dynamic-import") entries.add(resolve(dirname(importer), path));
        return undefined;
      });
      onLoad({ filter: /\.js$/ }, ({ path }) =>
        entries.has(path) ? { contents: `import ${JSON.stringify(index)};${readFileSync(path, "utf8")}` } : undefined,
      );
    },
  };
  return build({
    ...COMMON,
    entryPoints,
    entryNames: "[name]",
    outdir: `${CORE}/bundle`,
    splitting: true,
    plugins: [oneSharedChunk],
  });
}

/**
 * The bundle lies as deep as the modules in it that find a file by URL. DuckDB's client stays apart, so that the SQL
 * engine and Parquet share its processes.
 * @returns {Promise<unknown>}
 */
function bundleParquet() {
  const outdir = `${SQL}/parquet/bundle`;
  rmSync(outdir, { recursive: true, force: true });
  const external = ["../../duckdb/client.js"];
  return build({ ...COMMON, entryPoints: [`${SQL}/parquet/provider.js`], outdir, splitting: true, external });
}

/**
 * Commander is inlined without `child_process`, which is slow to load and serves only commands in files of their own.
 * @returns {Promise<unknown>}
 */
function bundleCommand() {
  const banner = [
    "// Includes Commander, copyright TJ Holowaychuk, under the MIT licence.",
    'const require = (name) => (name === "node:child_process" ? {} : process.getBuiltinModule(name));',
  ];
  return build({
    ...COMMON,
    entryPoints: ["dist/cli/main.js"],
    outfile: "dist/cli/bundle.js",
    packages: "bundle",
    external: ["@headrace/*"],
    banner: { js: banner.join("\n") },
  });
}

/**
 * As CommonJS, for Jest. Its licence comments stay in it.
 * @returns {Promise<unknown>}
 */
function copyAsn1js() {
  return build({ ...COMMON, entryPoints: ["asn1js"], outfile: ASN1JS_COPY, packages: "bundle", format: "cjs" });
}
