import { closeSync } from "node:fs";
import { describeProvider, describeStore } from "@headrace/testkit";
import { expect } from "chai";
import { file } from "../../../test/support.js";
import { leaked } from "./fixtures/providers.js";

const fixture = (name) => new URL(`fixtures/${name}`, import.meta.url).href;

/** Runs a suite, and gives the error of each check that fails, by title. */
async function failures(describeSuite, subject) {
  const checks = [];
  describeSuite("", subject, { describe: (_, body) => body(), it: (...check) => checks.push(check) });
  const errors = {};
  for (const [title, check] of checks) await check().catch((error) => (errors[title] = error));
  return errors;
}

describe("the provider suite", () => {
  const numbers = { format: "subject", sample: [], rowCount: 4 };
  const lines = { format: "subject", sample: file("a\nb\n"), rowCount: 2, malformed: file("a\nbad\nb\n") };

  afterEach(() => leaked.splice(0).forEach((descriptor) => closeSync(descriptor)));

  for (const [name, subject, ...broken] of [
    ["sound", numbers],
    ["soundLines", lines],
    ["sound", { ...numbers, rowCount: 5 }, "reads the sample"],
    ["losesRowAtSplit", numbers, "split size"],
    ["mixesColumns", numbers, "projection"],
    ["overFilters", numbers, "filters"],
    ["inventsRow", numbers, "empty input"],
    ["hidesMalformed", lines, "by mode"],
    ["plansBigints", numbers, "JSON"],
    ["needsMainThread", numbers, "worker threads"],
    ["neverCloses", numbers, "whole read", "stops early", "cancelled"],
    ["closesOnlyAtTheEnd", numbers, "stops early", "cancelled"],
  ]) {
    it(broken.length > 0 ? `fails ${name} on ${broken.join(", ")}, and nothing else` : `passes ${name}`, async () => {
      const errors = await failures(describeProvider, { ...subject, module: fixture(`providers.js#${name}`) });
      expect(Object.keys(errors).map((title) => broken.find((part) => title.includes(part)) ?? title)).to.eql(broken);
      for (const error of Object.values(errors)) expect(error.code, error.stack).to.equal("ERR_ASSERTION");
    });
  }
});

describe("the store suite", () => {
  it("fails a store that reads short", async () => {
    const errors = await failures(describeStore, { module: fixture("short-store.js"), root: "short://memory" });
    expect(errors["reads exactly the range that is asked for"].message).to.equal("the bytes from 1 to 2");
  });
});
