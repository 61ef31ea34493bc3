// Helpers for the tests of every package.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect } from "chai";
import fc from "fast-check";

// Results must not depend on the machine's zone, so the tests run in an awkward one.
process.env.TZ = "Pacific/Chatham";
fc.configureGlobal({ seed: 20240317 });

const root = mkdtempSync(join(tmpdir(), "headrace-test-"));
process.on("exit", () => rmSync(root, { recursive: true, force: true }));

/** A new directory that holds these files, by relative path. */
export function folder(files = {}) {
  const path = mkdtempSync(join(root, "t"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content);
  }
  return path;
}

export function file(content, name = "input") {
  return join(folder({ [name]: content }), name);
}

export async function gather(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

/** Asserts that work fails with one of our errors, and returns it. */
export async function failure(work, code, message = /./) {
  let error;
  try {
    await (typeof work === "function" ? work() : work);
  } catch (thrown) {
    error = thrown;
  }
  expect(error, "an error").to.be.an("error");
  expect(error.code, error.stack).to.equal(code);
  expect(error.message).to.match(message);
  return error;
}

/** What some work prints with console.log. */
export async function printed(work) {
  const { log } = console;
  const lines = [];
  console.log = (text) => lines.push(text);
  try {
    await work();
  } finally {
    console.log = log;
  }
  return lines.join("\n");
}

/** The process's threads and open files. Only Linux shows them. */
export function resources() {
  if (process.platform !== "linux") return { threads: process.report.getReport().workers.length };
  return { threads: process.report.getReport().workers.length, files: readdirSync("/proc/self/fd").length };
}

export const types = ({ schema }) => Object.fromEntries(schema.fields.map(({ name, type }) => [name, type]));
export const withoutNulls = (row) => Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));

/** Returns a function that loads and collects in a fresh context, and gives the rows, report and DataFrame. */
export function reading(createContext, defaultFormat) {
  return async (
    path,
    options = {},
    { format = defaultFormat, schema, then = (df) => df, plugin, ...settings } = {},
  ) => {
    let report = { counts: {}, examples: [] };
    const context = createContext({ workers: 0, onReport: (given) => (report = given), ...settings });
    try {
      if (plugin) await context.register(plugin);
      const reader = context.read.format(format).options(options);
      const df = then(await (schema ? reader.schema(schema) : reader).load(path));
      return { rows: await df.collect(), counts: report.counts, examples: report.examples, df };
    } finally {
      await context.close();
    }
  };
}
