/* global afterEach */
import { createContext } from "headrace";
import { file } from "../support.js";

export const cef = (extension, name = "blocked") => `CEF:0|Millrace|Sluice|4.2|100|${name}|5|${extension}`;
export const jsonFile = (rows) => file(rows.map((row) => `${JSON.stringify(row)}\n`).join(""), "export.json");
export const upTo = (length) => Array.from({ length }, (_, index) => index);

/** Gives each test of a suite new contexts, and gathers what they report. */
export function useContexts() {
  const contexts = [];
  const kit = {
    reports: [],
    open(settings = {}) {
      contexts.push(createContext({ workers: 0, onReport: (report) => kit.reports.push(report), ...settings }));
      return contexts.at(-1);
    },
    /** A table of a row number `n`, and these cells as `raw`. */
    table: (cells, type = "string", context = kit.open()) =>
      context.createDataFrame(
        cells.map((cell, n) => [n, cell]),
        `n int, raw ${type}`,
      ),
    counts: () => kit.reports.at(-1)?.counts ?? {},
    messages: () => kit.reports.at(-1).examples.map(({ message }) => message),
  };
  afterEach(() => {
    kit.reports.length = 0;
    return Promise.all(contexts.splice(0).map((context) => context.close()));
  });
  return kit;
}

/** The rows of some columns, as arrays. */
export async function valuesOf(df, ...names) {
  return (await df.select(...names).collect()).map(Object.values);
}
