// A valid file of numbered records in every format, for the properties that must hold for them all.
import { gzipSync } from "node:zlib";
import * as apache from "apache-arrow";
import { createContext } from "headrace";
import { ascii, bytes, indefinite, moduleText, tlv } from "../../packages/source-asn1/test/asn1.js";
import { file, gather } from "../support.js";

/** Records differ in length, and in every value. */
export const recordsOf = (count, first = 0) =>
  Array.from({ length: count }, (_, index) => ({
    n: first + index,
    s: `v${first + index}${"x".repeat(8 + (index % 7))}`,
  }));

const schemaFilePath = file(
  moduleText(`File ::= [APPLICATION 1] SEQUENCE { sender [5] IA5String, rows [6] SEQUENCE OF Rec, total [7] INTEGER }
    Rec ::= SEQUENCE { n [0] INTEGER, s [1] IA5String }`),
  "rec.asn",
);
const ber = ({ n, s }, wrap = tlv) => wrap("30", tlv("80", n.toString(16).padStart(6, "0")), tlv("81", ascii(s)));
const wrapped = (records, wrap) =>
  bytes(wrap("61", tlv("85", "41"), wrap("a6", records.map((record) => ber(record)).join("")), "870101"));
const lines = (records, line) => Buffer.from(records.map((record) => `${line(record)}\n`).join(""));
const cef = (records) => lines(records, ({ n, s }) => `CEF:0|v|p|1|sig|name|3|cn1=${n} msg=${s}`);
const pem = (record) => `-----BEGIN REC-----\n${bytes(ber(record)).toString("base64")}\n-----END REC-----`;

function inBlocks(records, size) {
  const blocks = [[]];
  for (const record of records.map((one) => bytes(ber(one)))) {
    if (Buffer.concat([...blocks.at(-1), record]).length > size) blocks.push([]);
    blocks.at(-1).push(record);
  }
  return Buffer.concat(blocks.map((block) => Buffer.concat(block, size)));
}

/** TS 32.297: a file header of 54 bytes with the file's length, and 4 bytes before each record. */
function ts32297(records) {
  const body = records
    .map((record) => ber(record))
    .map((hex) => `${(hex.length / 2).toString(16).padStart(4, "0")}a027${hex}`);
  const whole = Buffer.concat([Buffer.alloc(54), bytes(body.join(""))]);
  whole.writeUInt32BE(whole.length, 0);
  whole.writeUInt32BE(54, 4);
  return whole;
}

function arrow(records, format) {
  const batches = [];
  for (let at = 0; at < records.length; at += Math.ceil(records.length / 6)) {
    const some = records.slice(at, at + Math.ceil(records.length / 6));
    const s = apache.vectorFromArray(
      some.map((record) => record.s),
      new apache.Utf8(),
    );
    batches.push(...new apache.Table({ n: apache.makeVector(Int32Array.from(some, ({ n }) => n)), s }).batches);
  }
  return Buffer.from(apache.tableToIPC(new apache.Table(batches), format));
}

async function written(records, format) {
  const df = createContext({ workers: 0 }).createDataFrame(records);
  return Buffer.concat(await gather(df.write.format(format).stream()));
}

const CEF = { format: "cef", columns: ["cn1", "msg"] };
const ROWS = { format: "asn1", options: { schemaFilePath, mainTag: "Rec" } };
const LIST = { format: "asn1", options: { schemaFilePath, mainTag: "File", recordPath: "rows" } };

/**
 * `endsAnywhere` marks those where a file that is cut may be a valid, shorter one: nothing in it says how long it is.
 * `isText` marks those where any bytes may be part of a value.
 */
export const FORMATS = Object.entries({
  cef: { ...CEF, encode: cef, isText: true, endsAnywhere: true },
  "gzipped cef": { ...CEF, encode: (records) => gzipSync(cef(records)) },
  csv: {
    format: "csv",
    options: { header: true, inferSchema: true },
    encode: (records) => Buffer.concat([Buffer.from("n,s\n"), lines(records, ({ n, s }) => `${n},"${s}"`)]),
    isText: true,
    endsAnywhere: true,
  },
  "json lines": {
    format: "json",
    encode: (records) => lines(records, JSON.stringify),
    isText: true,
    endsAnywhere: true,
  },
  "a json array": { format: "json", encode: (records) => Buffer.from(JSON.stringify(records, null, 1)), isText: true },
  ber: { ...ROWS, encode: (records) => bytes(records.map((record) => ber(record)).join("")), endsAnywhere: true },
  "ber of open lengths": {
    ...ROWS,
    encode: (records) => bytes(records.map((record) => ber(record, indefinite)).join("")),
    endsAnywhere: true,
  },
  "ber in blocks": { ...ROWS, encode: (records) => inBlocks(records, 512), endsAnywhere: true, blockBytes: 512 },
  "ber in a wrapper": { ...LIST, encode: (records) => wrapped(records, tlv) },
  "ber in an open wrapper": { ...LIST, encode: (records) => wrapped(records, indefinite) },
  "ber in TS 32.297": { ...ROWS, encode: ts32297 },
  pem: { ...ROWS, encode: (records) => lines(records, pem), endsAnywhere: true },
  "an arrow stream": { format: "arrow", encode: (records) => arrow(records, "stream") },
  "an arrow file": { format: "arrow", encode: (records) => written(records, "arrow") },
  "an arrow file of Arrow JS": { format: "arrow", encode: (records) => arrow(records, "file") },
  parquet: { format: "parquet", encode: (records) => written(records, "parquet"), isSlow: true },
}).map(([name, format]) => ({ name, options: {}, columns: ["n", "s"], ...format }));

/** Rows in the form of `recordsOf`. */
export const asRecords = (rows, { columns: [n, s] }) => rows.map((row) => ({ n: Number(row[n]), s: row[s] }));
