// The start of the portable script. It stands in for `import.meta` there, and implements core's `Embedded`.
/* global script, location */
import { MODULES, NAMES } from "embedded-modules";

export const embedded = {
  names: NAMES,
  load: (url) => MODULES.get(url)?.(),
  program: (url) =>
    `const script = ${JSON.stringify(script)};
    new Function("script", "location", script)(script, ${JSON.stringify(location)}).load(${JSON.stringify(url)});`,
};

function resolve(name) {
  if (NAMES.includes(name)) return `embedded:${name}`;
  throw new Error(`The portable build lacks ${name}. List it under bundleDependencies.`);
}

const url = location;

export { embedded as "import.meta.embedded", resolve as "import.meta.resolve", url as "import.meta.url" };
