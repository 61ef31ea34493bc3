import { readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { expect } from "chai";
import { createContext } from "headrace";
import { parseLine } from "../../packages/source-cef/test/reference.js";
import { file, reading, types } from "../../test/support.js";
import { CORPUS, corpusFiles } from "./corpus.js";

const read = reading(createContext, "cef");
const text = (path) => readFileSync(path, "utf8");
const header = (row) => Object.values(row).slice(0, 7);
const RAW = { "string.trim": false, nullValue: "\0" };

/** Our value, in the form in which the other reader gives its own. */
function like(expected, value) {
  if (value instanceof Date)
    return new Date(/^\d+$/.test(expected) ? Number(expected) : expected).getTime() === value.getTime()
      ? expected
      : value;
  if (value === null || value === undefined) return value;
  return typeof expected === "number" ? Number(value) : String(value);
}

/** Checks each expected field, but for those where we mean to differ: there our own value is stated. */
function compare(row, expected, differences = {}) {
  for (const [key, value] of Object.entries(expected)) {
    const ours = row[key] === undefined ? row[`${key}_1`] : row[key];
    if (key in differences)
      expect(ours, key).to.eql(typeof differences[key] === "function" ? differences[key](value) : differences[key]);
    else expect(like(value, ours), key).to.eql(value);
  }
}

describe("every vendor's log", () => {
  /** All that is wrong with the corpus. Other files must give no report. */
  const REPORTS = {
    "corrupt-required-fields.cef": { "malformed-record": 1 }, // The last header is cut short.
    "imperva-access-event.cef": { "duplicate-field": 3 }, // ccode, in three lines.
    "pivot-test-events-types.cef": { "bad-value": 1, "guessed-time": 4 }, // start=2020 13 Aug 10:01, and no years.
    "custom.log": { "duplicate-field": 1 }, // dmac
    "citrix-waf.log": { "malformed-record": 6 }, // Six lines are in Citrix's own format.
    "cef.out": { "duplicate-field": 1, "bad-value": 1, "malformed-record": 1 }, // ccode, start=%EVENT_TIME%, and plain text.
  };

  for (const path of corpusFiles("cef", /\.(log|cef|out)$/)) {
    it(relative(CORPUS, path), async () => {
      const { rows, counts } = await read(path, RAW);
      const expected = text(path)
        .split(/\r?\n/)
        .filter((line) => line.trim())
        .map((line) => parseLine(line));
      expect(rows.map((row) => header(row).filter((value) => value !== null))).to.eql(
        expected.map((line) => line.header),
      );
      expected.forEach(({ pairs }, index) => {
        for (const [key, value] of pairs) {
          const ours = /^(name|severity)$/i.test(key) ? rows[index][`${key}_1`] : rows[index][key];
          if (typeof ours === "string") expect(ours, key).to.equal(value);
          else if (typeof ours !== "object") expect(Number(ours), key).to.equal(Number(value));
        }
      });
      expect(counts).to.eql(REPORTS[basename(path)] ?? {});
    });
  }

  it("reads the same from gzip and bzip2", async () => {
    const [plain, ...packed] = await Promise.all(corpusFiles("cef/bp", /^imperva/).map((path) => read(path)));
    expect(packed.map(({ rows }) => rows)).to.eql([plain.rows, plain.rows]);
  });
});

describe("the dictionary", () => {
  it("types every key as recommended", async () => {
    const entries = text(join(CORPUS, "cef/dictionary.tsv"))
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => line.split("\t"));
    const { df } = await read(file(`CEF:0|a|b|c|d|e|f|${entries.map(([key]) => `${key}=1`).join(" ")}`));
    expect(Object.entries(types(df)).slice(7)).to.eql(
      entries.map(([key, , type]) => [key, { integer: "int", ip: "string", mac: "string" }[type] ?? type]),
    );
  });
});

describe("the results of Beats", () => {
  const DIFFERENCES = {
    // Beats rewrites MAC addresses. We keep them as they were sent.
    13: { amac: "00-50-56-8E-C0-90" },
    17: { dmac: "00:50:56:F5:7F:47", smac: "00:0C:29:EB:35:DE" },
    19: { dmac: "00:50:56:F5:7F:47", smac: "00:0C:29:EB:35:DE" },
    // Of two spaces before a key, the standard gives the first to the value.
    25: { msg: (theirs) => `${theirs} ` },
    // The standard says that \n is a line break.
    27: { msg: (theirs) => theirs.replaceAll("\\n", "\n") },
  };

  text(join(CORPUS, "cef/elastic-integrations/expected.jsonl"))
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line))
    .forEach((expected, index) => {
      it(`${index} ${expected.from}`, async () => {
        // Beats folds keys, and takes no text for null.
        const [row] = (await read(file(expected.line), { ...RAW, foldKeys: true })).rows;
        const { version, vendor, product, deviceVersion, classId, name, severity } = expected.header;
        expect(header(row)).to.eql([`CEF:${version}`, vendor, product, deviceVersion, classId, name, severity]);
        compare(row, expected.extensions, DIFFERENCES[index]);
      });
    });
});

describe("the results of Graylog", () => {
  for (const path of corpusFiles("cef/graylog", /\.json$/)) {
    it(basename(path), async () => {
      const expected = JSON.parse(text(path).replace(/^\s*\/\/.*$/gm, ""));
      const [row] = (await read(file(expected.testString), { pivotFields: true, syslog: true, nullValue: "\0" })).rows;
      const { cefVersion, deviceVendor, deviceProduct, deviceVersion, deviceEventClassId, name, severity } = expected;
      // An empty header field is null for Graylog, and empty text for us.
      expect(header(row)).to.eql([
        `CEF:${cefVersion}`,
        deviceVendor,
        deviceProduct,
        deviceVersion ?? "",
        deviceEventClassId,
        name,
        severity,
      ]);
      // Graylog splits the syslog priority into a level and a facility's name.
      const { level, facility, ...extensions } = expected.extensions ?? {};
      if (facility) expect(row.syslogPriority & 7).to.equal(level);
      // One case asks Graylog for full names. We name columns as the keys were written.
      compare(expected.codecConfiguration?.use_full_names ? { ...row, deviceAddress: row.dvc } : row, extensions);
    });
  }
});

describe("the results of jcustenborder's cef-parser", () => {
  for (const path of corpusFiles("cef/jcustenborder", /\.json$/)) {
    it(basename(path), async () => {
      const { input, expected } = JSON.parse(text(path));
      // Its expected times were recorded in 2017, with the current year for those that have none.
      const [row] = (await read(file(input), { syslog: true, year: 2017 })).rows;
      const { cefVersion, deviceVendor, deviceProduct, deviceVersion, deviceEventClassId, name, severity } = expected;
      expect(header(row)).to.eql([
        `CEF:${cefVersion}`,
        deviceVendor,
        deviceProduct,
        deviceVersion,
        deviceEventClassId,
        name,
        severity,
      ]);
      expect([row.syslogTime?.getTime(), row.syslogHost ?? undefined]).to.eql([expected.timestamp, expected.host]);
      compare(row, expected.extensions);
    });
  }
});
