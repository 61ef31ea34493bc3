// The files that `exports` names. Its conditions, in their order, tell who is asking:
//
//   module        a bundler                     the portable build, as an ES module
//   module-sync   Node, by import or require    the package's own files
//   import        Jest's ESM mode, and others   the same
//   node-addons   Jest's `require`              the portable build, as CommonJS
//
// The last is not named `require`, since that would claim for TypeScript that the package has a CommonJS form.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const START = 'new Function("script", "location", script)';

// A bundler that writes CommonJS leaves `import.meta` empty. Within a `try`, esbuild does not warn of that.
const LIBRARY = `import script from "./script.cjs";

function ownUrl() {
  try {
    return new URL(import.meta.url).href;
  } catch {
    return process.getBuiltinModule("node:url").pathToFileURL(__filename).href;
  }
}

export default ${START}(script, ownUrl());
`;
const COMMON_JS_LIBRARY = `const script = require("./script.cjs");

module.exports = ${START}(script, require("node:url").pathToFileURL(__filename).href);
`;

/**
 * @param {import("./packages.js").Package} built
 * @param {string} output
 * @returns {Promise<void>}
 */
export async function writeEntries({ folder, entries }, output) {
  writeFileSync(join(output, "library.js"), LIBRARY);
  writeFileSync(join(output, "library.cjs"), COMMON_JS_LIBRARY);
  for (const { name, conditions } of entries) {
    if (!conditions.module)
      throw new Error(`In package.json, give ${name} the conditions that the other exports have.`);
    const exported = Object.keys(await import(pathToFileURL(join(folder, conditions.import)).href));
    const load = `library.load("embedded:${name}")`;
    writeFileSync(
      join(folder, conditions.module),
      `import library from "./library.js";\n\nexport const { ${exported.join(", ")} } = ${load};\n`,
    );
    writeFileSync(
      join(folder, conditions["node-addons"]),
      `const library = require("./library.cjs");\n\nmodule.exports = ${load};\n`,
    );
  }
}
