// The valid inputs that mutations start from.
import { readFileSync } from "node:fs";
import { DER, MESSAGES } from "../../packages/source-asn1/test/signals.js";

const bytesAt = (path) => readFileSync(new URL(`../../${path}`, import.meta.url));
const textAt = (path) => bytesAt(path).toString();
const jsonAt = (path) => JSON.parse(textAt(path));

export const fromHex = (hex) => Buffer.from(hex.replaceAll(/\s/g, ""), "hex");

export const CEF_LINES = [
  ...textAt("examples/data/firewall.cef").trim().split("\n"),
  ...jsonAt("packages/source-cef/test/fixtures/cases.json").map(({ line }) => line),
  '<13>1 2024-02-29T23:59:60.5+05:30 h a - - - CEF:0|v|p|1|s|n|3|cfp1=-1.5e3 cn1=-9 cn1Label=N dtz=Europe/Oslo start=Feb 29 01:02:03.456 end=2024 Mar 1 00:00:00 msg="q"',
  ...jsonAt("packages/source-cef/test/fixtures/logs.json").flatMap(({ text }) => text?.trimEnd() ?? []),
  "Mar  1 10:00:00 hub <14>Fri Mar  1 10:00:00 CET 2024 gw1 CEF:0|v|p|1|s|n|3|rt=1700000000.5 end=Dec 31 23:59:59 suser=A\\nb",
];

export const LEEF_LINES = [
  "LEEF:1.0|v|p|1|e|src=192.0.2.1\tsev=5\tisLoginEvent=true\tPolicy Name=a\tb\tdevTime=1700000000",
  "<13>Mar  1 10:00:00 gw1 LEEF:2.0|v|p|1|e|^|devTime=01/03/2024 10:00^devTimeFormat=dd/MM/yyyy HH:mm^srcBytes=7",
  'LEEF:2.0|v|p|1|e|xA6|usrName=A\\nb¦msg="q"¦devTime=Mar 01 10:00:00 CET¦devTimeFormat=MMM dd HH:mm:ss z',
  "LEEF:1.0|v|p|1|e|a=1#011b=2#015",
  "LEEF:1.0|v|p|1|e|a=1|b=2 c=3",
];

export const SYSLOG_LINES = [
  '<165>1 2024-03-01T10:00:00.003+01:00 gw1 app 41 ID7 [a@1 x="1" y="\\"\\]"][b] \ufeffhé',
  "<13>1 - - - - - -",
  "Mar  1 10:00:00 gw1 sshd[41]: one\n  two",
  "2024-03-01T10:00:00Z hub <13>Feb 29 09:59:58 2024 gw1 kernel: CEF:0|v|p|1|s|n|3|a=1",
  "<189>41: r1: *Mar  1 10:00:00.123 UTC: %SYS-5-X: up",
];

const EVERY_RECORD = `3080 800107 810105 8203060040 830380fb05 84032a8648 850d3234303232393233353935395a
  861132303234303232393233353935392e355a 870400e90041 a880040101040102 0000
  a90e300ca3030101ffa905a303010100 aa05a003020109 ab068004c0000201 8c0362f210 ad030101ff 8e0103
  af0806012a3003020101 94083230323430323239 b5020500 7f822c030c0178 0000`;

const EVERY = { schema: textAt("test/fuzz/seeds/every.asn"), type: "Rec", bytes: fromHex(EVERY_RECORD) };
const CALLS = { schema: textAt("examples/data/calls.asn"), type: "Event", bytes: bytesAt("examples/data/calls.ber") };
const CASES = jsonAt("packages/source-asn1/test/fixtures/cases.json").map(({ schema, type, hex }) => ({
  schema,
  type,
  bytes: fromHex(hex),
}));

/** The two wide modules come up as often as all the small ones together. */
export const ASN1 = CASES.flatMap((small, index) => [small, index % 3 ? EVERY : CALLS]);

export const SIGNALS = {
  schema: textAt("packages/source-asn1/test/fixtures/signals.asn"),
  type: "Signal",
  messages: { ...MESSAGES, ber: DER },
};

export const CSV = [
  'id,name,price,when\n1,Zoë,2.5,2024-01-02\n2,"Müller, ""A""\nB",1e3,2024-03-17T10:00:00Z\n3,,-7,\n'.repeat(2),
  "\ufeffsep=;\r\nA title\r\n\r\na;b;c\r\n1,5;'x';true\r\n# note\r\n2,25;y;false\r\n".repeat(2),
  "1\t9223372036854775808\t\\N\n".repeat(6),
];

const OBJECTS = [
  { a: 1, b: { c: [1.5, null], d: 'é"\\]}' }, t: "2024-03-17T10:00:00Z" },
  { a: 1e21, b: { c: [] }, e: [{ f: true }] },
];

export const JSON_TEXTS = [
  `${OBJECTS.map((object) => JSON.stringify(object)).join("\n")}\n{"a":12345678901234567890,"n":NaN}\n`,
  JSON.stringify(OBJECTS, null, 1),
  OBJECTS.map((object) => JSON.stringify(object, null, 1)).join("\n"),
];

export const QUENYA = jsonAt("packages/quenya/test/fixtures/spark.json");

export const BZIP2 = {
  bytes: bytesAt("test/fuzz/seeds/streams.bz2"),
  /** A cut between streams leaves a valid file. */
  streams: ["1,a\n".repeat(30), `2,${"bc".repeat(499)}\n`.repeat(210)],
};

export const PARQUET = ["dictionary", "delta", "snappy", "lz4", "zstd"].map((name) =>
  bytesAt(`test/fuzz/seeds/${name}.parquet`),
);

export const DDL = [
  "id long not null, tags array<string>, `odd ``name` decimal(38, 3)",
  "struct<a: struct<b: array<array<struct<>>>, c: varchar(10)>, d: timestamp>",
  "a tinyint, b smallint, c integer, d real, e double, f binary, g date, h boolean, i numeric",
];

export const GLOBS = ["*.log", "{a,b{c,d}}/[a-c]?.txt", "day=*/[^x]*", "a/\\[x\\].txt", "{a/b1,bc/*}.{txt,log}"];
