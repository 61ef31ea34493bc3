import { closeSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describeCodec, describeProvider, describeStore } from "@headrace/testkit";
import { expect } from "chai";
import { faulty } from "../../../test/properties/faulty-store.js";
import { file, folder } from "../../../test/support.js";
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

/** Defines a test that exactly the checks with these words in their titles fail. */
function itFails(describeSuite, name, subject, broken) {
  it(broken.length > 0 ? `fails ${name} on ${broken.join(", ")}, and nothing else` : `passes ${name}`, async () => {
    const errors = await failures(describeSuite, subject);
    const titles = Object.keys(errors).map((title) => broken.find((part) => title.includes(part)) ?? title);
    expect(titles, Object.values(errors).join("\n")).to.eql(broken);
    for (const error of Object.values(errors)) expect(error.code, error.stack).to.equal("ERR_ASSERTION");
  });
}

describe("the provider suite", () => {
  const numbers = { format: "subject", sample: [], rowCount: 4 };
  const lines = { format: "subject", sample: file("a\nb\n"), rowCount: 2, malformed: file("a\nbad\nb\n") };
  const records = { format: "subject", sample: file("0123456789abcdef".repeat(4)), rowCount: 4 };
  const padded = { ...records, zerosAreFiller: true };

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
    ["skipsZeros", padded],
  ]) {
    itFails(describeProvider, name, { ...subject, module: fixture(`providers.js#${name}`) }, broken);
  }

  for (const [name, subject, message] of [
    ["sharesCursor", numbers, /other rows/],
    ["skipsZeros", records, /zeroed, 3 of 4 rows came/],
    ["swallowsErrors", padded, /was cut in half after it was loaded/],
    ["changesChunks", padded, /changed the bytes that its store gave it/],
    ["sharesColumn", padded, /batch changed after it was handed on/],
  ]) {
    it(`fails ${name}, and says why`, async () => {
      const errors = await failures(describeProvider, { ...subject, module: fixture(`providers.js#${name}`) });
      expect(Object.values(errors)).to.have.length(1);
      expect(Object.values(errors)[0].message).to.match(message);
    });
  }
});

describe("the store suite", () => {
  it("fails a store that reads short", async () => {
    const errors = await failures(describeStore, { module: fixture("short-store.js"), root: "short://memory" });
    expect(errors["reads exactly the range that is asked for"].message).to.equal("the bytes from 1 to 2");
  });

  for (const [name, ...broken] of [
    ["sound"],
    ["refillsChunk", "leaves alone the chunks"],
    ["ignoresVersion", "the version that was listed"],
  ]) {
    itFails(describeStore, name, { module: fixture(`stores.js#${name}`), root: faulty(folder()) }, broken);
  }

  it("fails a store that loses the parts that it renames", async () => {
    const errors = await failures(describeStore, { module: fixture("stores.js#losesParts"), root: faulty(folder()) });
    expect(Object.keys(errors).filter((title) => /^saves|^lands/.test(title))).to.have.length(2);
  });
});

describe("the codec suite", () => {
  const content = Array.from({ length: 5000 }, (_, index) => index).join("\n");
  const subject = { codec: "subject", sample: file(gzipSync(content, { level: 0 })), content };

  for (const [name, ...broken] of [
    ["sound"],
    ["takesWhatThereIs", "cut short"],
    ["ignoresChecksum", "damaged"],
    ["refillsChunk", "leaves alone"],
  ]) {
    itFails(describeCodec, name, { ...subject, module: fixture(`codecs.js#${name}`) }, broken);
  }
});
