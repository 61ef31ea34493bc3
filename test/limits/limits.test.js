// The limits of docs/limits.md, each in a process of its own with capped memory.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { file, folder } from "../support.js";
import { listen } from "../webhdfs/servers.js";

const MIB = 1 << 20;
const HEAP_MIB = 256;
const PEAK_MIB = 768;

async function capped(job) {
  const args = [`--max-old-space-size=${HEAP_MIB}`, join(import.meta.dirname, "capped.js")];
  const running = promisify(execFile)(process.execPath, args, { timeout: 25_000 });
  running.child.stdin.end(JSON.stringify(job));
  const outcome = JSON.parse((await running).stdout);
  expect(outcome.peakMiB).to.be.below(PEAK_MIB);
  return outcome;
}

async function expectRefusal(job, message, code = "LIMIT_EXCEEDED") {
  const outcome = await capped(job);
  expect(outcome.message).to.match(message);
  expect(outcome.code).to.equal(code);
}

const list = (count, item, separator = " ") => Array.from({ length: count }, (_, n) => item(n)).join(separator);
const hex = (text) => Buffer.from(text, "hex");
const HEADER = "CEF:0|v|p|1|s|n|3|";

/** A gzip file of a head, and then 2 GiB of one filler: more than the process may hold. */
function endless(head, filler) {
  const member = gzipSync(Buffer.alloc(4 * MIB, filler));
  return file(Buffer.concat([gzipSync(head), ...Array(512).fill(member)]));
}

const asn1 = (notation, bytes = "3000", options = {}) => ({
  format: "asn1",
  path: file(hex(bytes)),
  options: { schemaFilePath: file(notation, "schema.asn"), mainTag: "T0", ...options },
});

const explodes = (count) => ({ format: "json", path: file('{"a":[1]}'), program: `${"a@e ".repeat(count)} e$e` });

const keysAsData = (count) => ({ format: "json", path: file(list(count, (n) => `{"m":{"u${n}":1}}`, "\n")) });

const TOO_LONG = /record is longer than 16777216 bytes/;

describe("with capped memory", () => {
  for (const [name, job, message, code] of [
    ["a CEF line", () => ({ format: "cef", path: endless(`${HEADER}msg=`, "x") }), TOO_LONG],
    [
      "a counted CEF record",
      () => ({ format: "cef", path: endless("999999999 ", "x"), options: { framing: "octet-counted" } }),
      TOO_LONG,
    ],
    ["a quoted CSV field", () => ({ path: endless('a,"', "x") }), TOO_LONG],
    ["a JSON value", () => ({ format: "json", path: endless('[{"a":"', "x") }), TOO_LONG],
    ["a BER record", () => ({ format: "asn1-records", path: endless(hex("30847fffffff"), hex("0500")) }), TOO_LONG],
    ["an open BER record", () => ({ format: "asn1-records", path: endless(hex("3080"), 4) }), TOO_LONG],

    ["CEF keys", () => ({ format: "cef", path: file(HEADER + list(200_000, (n) => `k${n}=1`)) }), /20000 different/],
    ["CSV columns", () => ({ path: file(",".repeat(8 * MIB)) }), /20480 columns/],
    ["JSON keys", () => ({ format: "json", path: file(list(100_000, (n) => `{"k${n}":1}`, "\n")) }), /50000 different/],
    ["Parquet columns", () => ({ ...keysAsData(15_000), to: "parquet" }), /6000 columns.*"m" has 15000.*maxFields/],
    [
      "the cells of one row",
      () => ({ format: "json", path: file(`{"a":[${list(15_000, (n) => `{"u${n}":1}`, ",")}]}`) }),
      /line 1: .*225015000 cells/,
    ],
    ["schema fields", () => ({ path: file("1"), schema: list(200_000, (n) => `c${n} int`, ",") }), /100000 fields/],
    ["schema depth", () => ({ path: file("1"), schema: `a ${"array<".repeat(MIB)}` }), /100 deep/],
    [
      "an open name in DDL",
      () => ({ path: file("1"), schema: `\`${"a".repeat(16 * MIB)}` }),
      /field name/,
      "INVALID_SCHEMA",
    ],
    [
      "JSON depth",
      () => ({
        format: "json",
        path: file(`{"a":${"[".repeat(1e5)}${"]".repeat(1e5)}}`),
        options: { mode: "failfast" },
      }),
      /90 deep/,
      "MALFORMED_RECORD",
    ],
    [
      "a time pattern",
      () => ({ path: file("1"), schema: "t timestamp", options: { timestampFormat: "[d".repeat(50_000) } }),
      /256 characters/,
    ],
    ["Quenya explodes", () => explodes(10_001), /10000 arrays/],
    ["Quenya statements", () => ({ path: file("1"), program: "a@b\n".repeat(MIB) }), /100000 statements/],
    [
      "an open name in Quenya",
      () => ({ path: file("1"), program: `\`${"a\\.".repeat(4 * MIB)}` }),
      /not closed/,
      "SYNTAX_ERROR",
    ],

    ["ASN.1 schema bytes", () => asn1(" ".repeat(33 * MIB)), /33554432 bytes/],
    ["ASN.1 schema words", () => asn1(",".repeat(30 * MIB)), /words and signs/],
    ["an open string in ASN.1", () => asn1(`"${"a".repeat(30 * MIB)}`), /no meaning/, "INVALID_SCHEMA"],
    ["ASN.1 nesting", () => asn1(`T0 ::= ${"SET OF ".repeat(1e5)} NULL`), /100 deep/, "INVALID_SCHEMA"],
    [
      "ASN.1 parameters",
      () => asn1("T0 ::= SEQUENCE { a G{NULL} } G{T} ::= SEQUENCE { g G{SET OF T} }"),
      /without end/,
      "INVALID_SCHEMA",
    ],
    ["ASN.1 types", () => asn1(`T0 ::= SEQUENCE { ${list(110_000, (n) => `m${n} NULL`, ",")} }`), /100000 others/],
    [
      "ASN.1 components that double",
      () =>
        asn1(
          `${list(40, (n) => `T${n} ::= SEQUENCE { COMPONENTS OF T${n + 1}, COMPONENTS OF T${n + 1} }`)} T40 ::= SEQUENCE { a NULL }`,
        ),
      /members/,
      "INVALID_SCHEMA",
    ],
    [
      "ASN.1 defaults that double",
      () =>
        asn1(
          `T0 ::= SEQUENCE { a T1 DEFAULT v1 } ${list(40, (n) => `T${n + 1} ::= SEQUENCE OF T${n + 2} v${n + 1} T${n + 1} ::= { v${n + 2}, v${n + 2} }`)} T41 ::= INTEGER v41 T41 ::= 1`,
        ),
      /DEFAULT value/,
    ],

    ["glob length", () => ({ path: `${folder()}/*${"/a".repeat(20_000)}` }), /32768 characters/],
    ["glob alternatives", () => ({ path: `${folder()}/${"{a,b}".repeat(40)}` }), /10000 alternatives/],
    [
      "long glob alternatives",
      () => ({ path: `${folder()}/${"{a,b}".repeat(13)}${"/,".repeat(15_000)}` }),
      /too many characters/,
    ],
    [
      "directory depth",
      () => ({ path: folder({ [`${"d/".repeat(102)}f`]: "1" }), options: { recursiveFileLookup: true } }),
      /100 deep/,
    ],
    ["archive nesting", () => ({ path: file([1, 2, 3, 4, 5].reduce((bytes) => gzipSync(bytes), "1")) }), /4 deep/],
    [
      "archive expansion",
      () => ({ format: "cef", path: file(gzipSync(readFileSync(endless("", `${HEADER}${"x".repeat(4077)}\n`)))) }),
      /unpacks to more than/,
    ],
  ]) {
    it(`too much is refused: ${name}`, () => expectRefusal(job(), message, code));
  }

  for (const [name, job, rows] of [
    [
      "ASN.1 types that double",
      () =>
        asn1(
          `${list(40, (n) => `T${n} ::= SEQUENCE { a [0] T${n + 1} OPTIONAL, b [1] T${n + 1} OPTIONAL }`)} T40 ::= NULL`,
        ),
      1,
    ],
    [
      "ASN.1 choices that double",
      () =>
        asn1(`${list(40, (n) => `T${n} ::= CHOICE { a T${n + 1}, b T${n + 1} }`)} T40 ::= NULL`, "0500", {
          maxDepth: 8,
        }),
      1,
    ],
    ["an object with a new key in each", () => keysAsData(15_000), 15_000],
    ["the same, written as Arrow", () => ({ ...keysAsData(8000), to: "arrow" }), 8000],
    ["as many Quenya explodes as are allowed", () => explodes(10_000), 1],
    ["BER that only nests", () => asn1("T0 ::= SEQUENCE { a T0 OPTIONAL }", `3000${"3080".repeat(20_000)}`), 1],
    ["a CEF line of one repeated key", () => ({ format: "cef", path: file(HEADER + "a=1 ".repeat(4 * MIB - 10)) }), 1],
  ]) {
    it(`there are rows from ${name}`, async () => {
      const outcome = await capped(job());
      expect(outcome.message).to.equal(undefined);
      expect(outcome.rows).to.equal(rows);
    });
  }

  it("too much is refused: redirects, and a reply without end", async () => {
    const spaces = Buffer.alloc(MIB, " ");
    const server = await listen(
      createServer(({ url }, response) => {
        if (url.includes("circle")) return response.writeHead(307, { location: url }).end();
        response.on("drain", () => response.write(spaces)).write(spaces);
      }),
    );
    try {
      await expectRefusal({ path: `webhdfs://${server.host}/circle` }, /5 redirects/);
      await expectRefusal({ path: `webhdfs://${server.host}/endless` }, /longer than any/);
    } finally {
      server.close();
    }
  });
});
