// A target makes a case from random choices, and runs it. Running throws if anything is amiss.
import { deepStrictEqual, ok } from "node:assert";
import { col, createContext, HeadraceError, quenya, schemaToDDL, toSchema } from "headrace";
import { decompressBzip2 } from "../../packages/core/dist/files/codecs/bzip2.js";
import { Library, modelRequest } from "../../packages/source-asn1/dist/notation/library.js";
import { PerTranscoder } from "../../packages/source-asn1/dist/transcode/per.js";
import { PerSource } from "../../packages/source-asn1/dist/transcode/per-source.js";
import { folder, gather } from "../support.js";
import {
  ASN1,
  BZIP2,
  CEF_LINES,
  CSV,
  DDL,
  fromHex,
  GLOBS,
  JSON_TEXTS,
  LEEF_LINES,
  PARQUET,
  QUENYA,
  SIGNALS,
  SYSLOG_LINES,
} from "./inputs.js";
import { memoryStore, saved } from "./memory-store.js";
import { mutateBytes, mutateText } from "./mutate.js";

const quiet = (settings) => createContext({ workers: 0, onReport: () => undefined, ...settings });
const [whole, inSplits] = [quiet(), quiet({ splitSize: 97 })];
for (const context of [whole, inSplits]) await context.register(memoryStore);
const tree = folder({ "x.log": "1", "a/b1.txt": "2", "a/[x].txt": "3", "bc/a.log": "4", "day=1/p": "5" });

/** Reads a file. A small one must give the same rows however it is split. */
async function readRows(format, bytes, options) {
  const path = saved("input", bytes);
  const rowsIn = async (context) => (await context.read.format(format).options(options).load(path)).collect();
  const rows = await rowsIn(whole);
  if (bytes.length > 97 && bytes.length < 600) deepStrictEqual(await rowsIn(inSplits), rows);
}

const readAsn1 = ({ format = "asn1", schema, bytes, options }) =>
  readRows(format, bytes, { ...options, ...(schema !== undefined && { schemaFilePath: saved("input.asn", schema) }) });

const FILE_OPTIONS = {
  mode: ["permissive", "dropmalformed", "failfast"],
  corruptRecordColumnName: ["_corrupt"],
  rescuedDataColumn: ["_rescued"],
  metadataColumns: [true],
};
const BAD_INPUT_OPTIONS = { ...FILE_OPTIONS, maxRecords: [1] };

const LOG_TOKENS = [
  ...'|\\= \n\r"9é\0\t^[]:,-',
  ...[
    "CEF:0|",
    "CEF:0|v|p|1|s|n|3|",
    "LEEF:2.0|v|p|1|e|",
    "x5E|",
    "<14>",
    "1 ",
    "12 <1>",
    "Mar  1 10:00:00 ",
    "#012",
    "#011",
  ],
  ...[
    " a=",
    " rt=",
    " cs1Label=",
    " dtz=",
    "\tdevTimeFormat=",
    "\\n",
    "C:\\",
    '="',
    '[a b="c"]',
    "message repeated 2 times: [",
  ],
];
const BER_TOKENS = "3080 0000 a080 2480 3000 0500 84ffffffff 887fffffffffffffff 1fffffffff7f 0900 0300 ff 2000 1f0000"
  .split(" ")
  .concat([98, 99, 100, 101].map((depth) => "a080".repeat(depth) + "0000".repeat(depth)))
  .map(fromHex);
const NOTATION_TOKENS = [
  ..."{ } ( ) [ ] [[ , ... .. ::= -- /* \" ' < . & : - Rec NULL ANY".split(" "),
  ...["SET OF ", "SEQUENCE { a ", "CHOICE { a ", "[1] ", "COMPONENTS OF ", " DEFAULT ", " OPTIONAL", "Box{", "i < "],
  ...["(SIZE (0..1))", '(FROM ("a"))', "(0..MAX, ...)", "(CONTAINING Rec)", "{@.id}", "|", "“", "…", "–", "\u200b"],
];
const PER_TOKENS = "00 ff 80 7f c1 c4 bfff 8000 0100".split(" ").map(fromHex);
const XER_TOKENS = [
  ..."<>/&\"' \n",
  "<Signal>",
  "</Signal>",
  "<via>",
  "<!--",
  "<![CDATA[",
  "&#0;",
  "<x/>",
  "<?",
  "<!DOCTYPE a [",
];
const CSV_TOKENS = [...',;"\\\n\r\t# ', '""', "\r\n", "\ufeff", "sep=,\n", "1.5", "2024-02-30"];
const JSON_TOKENS = [...'{}[]",:\\\n', '{"a":', "null", "NaN", "1e400", "\\ud800", '"__proto__":{},'];
const ARROW_TOKENS = ["ffffffff", "00000000", "ffffff7f", "01", "10"].map(fromHex);
const PARQUET_TOKENS = ["00", "ffffff7f", "feffffff0f", "ffffffffffffffffff01", "19fc", "1c", "03", "20"].map(fromHex);
const QUENYA_TOKENS = [..."$@.`\\[]:#\n", "[0]", ".a", "DecimalType(38,38)", "TimestampType", "DateType", "ByteType"];
const CAST_TOKENS = [..."-+.eE:TZ 09", "e999999999", "+18:00", "UTC"];
const BZIP2_TOKENS = ["314159265359", "177245385090", "18a0ac9329ac80", "425a6839", "00"].map(fromHex);

const { nested, casts } = QUENYA;
const arrowOf = async (ipc) => {
  const df = whole.createDataFrame(
    [[1, "é", [1n, null], { b: true, d: "1.50" }, new Date(0)], Array(5).fill(null)],
    "n int, s string, l array<long>, r struct<b: boolean, d: decimal(5,2)>, t timestamp",
  );
  return Buffer.concat(await gather(df.write.format("arrow").option("ipc", ipc).stream()));
};
const ARROW = [await arrowOf("file"), await arrowOf("stream")];

const textFormat = (format, texts, tokens, choices) => ({
  make: (random) => ({
    bytes: Buffer.from(random.pick([mutateBytes, mutateText])(random, random.pick(texts), tokens)),
    options: random.options({ ...FILE_OPTIONS, ...choices }),
  }),
  run: ({ bytes, options }) => readRows(format, bytes, options),
});

const eitherWay = (...flags) => Object.fromEntries(flags.map((flag) => [flag, [true, false]]));

const PAIR_OPTIONS = {
  ...eitherWay("defensiveMode", "stripQuotes", "unescape", "syslog", "string.trim"),
  maxRecords: [1],
  epochUnit: ["auto", "seconds", "nanos"],
};

/** Records end in a line break, a zero byte or nothing, or are counted. */
const logFormat = (formats, samples, choices) => ({
  make(random) {
    const lines = Array.from({ length: 1 + random.below(4) }, () => random.pick(samples));
    const end = random.pick(["\n", "\n", "\n", "\r\n", "\0", "", undefined]);
    const text = lines.map((line) => (end === undefined ? `${Buffer.byteLength(line)} ${line}` : line + end)).join("");
    const options = random.options({
      ...FILE_OPTIONS,
      ...choices,
      framing: [end === undefined ? "octet-counted" : "lines"],
      multiLine: [true],
      nearestTo: ["2024-01-01T00:00:00Z", "file"],
      timeZone: ["America/New_York"],
      "end.of.record": ["#015"],
    });
    const bytes = Buffer.from(random.pick([mutateBytes, mutateText])(random, text, LOG_TOKENS));
    return { format: random.pick(formats), bytes, options };
  },
  run: ({ format, bytes, options }) => readRows(format, bytes, options),
});

const SIGNAL_MODEL = new Library([{ path: "signals.asn", text: SIGNALS.schema }]).compile(
  SIGNALS.type,
  modelRequest({ encodingRules: "uper", openTypes: "decode" }),
).model;

const FRAMED = {
  auto: (messages) => Buffer.concat(messages),
  hex: (messages) => Buffer.from(messages.map((message) => `${message.toString("hex")}\n`).join("")),
  base64: (messages) => Buffer.from(Buffer.concat(messages).toString("base64")),
  "length-prefixed": (messages) =>
    Buffer.concat(messages.flatMap((message) => [Buffer.of(0, 0, 0, message.length), message])),
};

/** Either one message or the whole file is changed. */
const signals = (rules, tokens) => ({
  make(random) {
    const encodingRules = random.pick(rules);
    const framing = random.pick(Object.keys(FRAMED));
    const messages = Array.from({ length: 1 + random.below(6) }, () => random.pick(SIGNALS.messages[encodingRules]));
    const mutate = (bytes) => Buffer.from(mutateBytes(random, bytes, tokens));
    const bytes = random.oneIn(2)
      ? mutate(FRAMED[framing](messages))
      : FRAMED[framing]([mutate(messages[0]), ...messages]);
    const options = random.options({ ...BAD_INPUT_OPTIONS, strict: [true], maxDepth: [2], framing: [framing] });
    return {
      schema: SIGNALS.schema,
      bytes,
      options: { ...options, mainTag: SIGNALS.type, encodingRules, openTypes: "decode" },
    };
  },
  run: readAsn1,
});

export const TARGETS = {
  cef: logFormat(["cef", "cef", "nl.anchormen.spark.cef.CefSource"], CEF_LINES, {
    ...PAIR_OPTIONS,
    ...eitherWay("pivotFields", "foldKeys"),
    keyNames: ["full"],
  }),
  leef: logFormat(["leef"], LEEF_LINES, PAIR_OPTIONS),
  syslog: logFormat(["syslog"], SYSLOG_LINES, {}),

  ber: {
    make(random) {
      const { schema, type, bytes: valid } = random.pick(ASN1);
      const around = () => (random.oneIn(2) ? [valid] : []);
      const bytes = Buffer.concat([...around(), mutateBytes(random, valid, BER_TOKENS), ...around()]);
      if (random.oneIn(8)) return { format: random.pick(["asn1-dump", "asn1-records"]), bytes };
      const options = random.options({
        ...BAD_INPUT_OPTIONS,
        flatten: [true],
        maxDepth: [1, 2],
        framing: ["concatenated", "concatenated", "blocks", "blocks", "ts32297"],
        precisionFactor: [1],
      });
      if (random.oneIn(4)) return { bytes, options };
      const recordPath = type === "Event" && random.oneIn(3) ? "call.charges" : undefined;
      return { schema, bytes, options: { ...options, mainTag: type, recordPath } };
    },
    run: readAsn1,
  },

  per: signals(["aper", "uper"], PER_TOKENS),
  xer: signals(["xer"], XER_TOKENS),
  "open-types": signals(["ber"], BER_TOKENS),

  // The kernel leaves what is unusual to TypeScript, and must agree with it on all the rest.
  "per-kernel": {
    make(random) {
      const aligned = random.oneIn(2);
      const valid = random.pick(SIGNALS.messages[aligned ? "aper" : "uper"]);
      return { aligned, bytes: random.oneIn(6) ? valid : mutateBytes(random, valid, PER_TOKENS) };
    },
    run({ aligned, bytes }) {
      const [general, quick] = [PerTranscoder, PerSource].map((Reader) => {
        const [piece] = new Reader(SIGNAL_MODEL, SIGNAL_MODEL.root, aligned).pieces(
          bytes,
          Int32Array.of(0, bytes.length),
          1,
        );
        return { hex: Buffer.from(piece.bytes).toString("hex"), remarks: piece.remarks };
      });
      deepStrictEqual(quick, general);
      if (general.remarks.length > 0) throw new HeadraceError("MALFORMED_RECORD", general.remarks[0].message);
    },
  },

  notation: {
    make(random) {
      const { schema, type, bytes } = random.oneIn(4)
        ? { ...SIGNALS, bytes: SIGNALS.messages.ber[0] }
        : random.pick(ASN1);
      const options = {
        mainTag: random.oneIn(3) ? undefined : type,
        flatten: random.oneIn(4),
        ...random.options({ openTypes: ["decode"], strict: [true] }),
        encodingRules: random.pick(["ber", "ber", "ber", "aper", "uper"]),
      };
      return { schema: mutateText(random, schema, NOTATION_TOKENS), bytes, options };
    },
    run: readAsn1,
  },

  csv: textFormat("csv", CSV, CSV_TOKENS, {
    header: [true],
    inferSchema: [true],
    multiLine: [false],
    escape: ["\\"],
    comment: ["#"],
  }),

  json: textFormat("json", JSON_TEXTS, JSON_TOKENS, {
    prefersDecimal: [true],
    inferTimestamp: [true],
    samplingRatio: [0.3],
  }),

  arrow: {
    make: (random) => ({ bytes: mutateBytes(random, random.pick(ARROW), ARROW_TOKENS) }),
    // The library that decodes messages tells of damage by any kind of error, which ours keeps as its cause.
    run: ({ bytes }) =>
      readRows("arrow", bytes, {}).catch((error) => {
        throw error.code === "CORRUPT_FILE" ? new HeadraceError(error.code, error.message) : error;
      }),
  },

  parquet: {
    make(random) {
      const valid = random.pick(PARQUET);
      const mutated = mutateBytes(random, valid, PARQUET_TOKENS);
      // A change of length moves every later page, so that few cases would get past the headers.
      const keepsLength = mutated.length === valid.length || random.oneIn(4);
      const bytes = keepsLength ? mutated : Buffer.from(valid);
      if (!keepsLength) bytes.set(random.pick(PARQUET_TOKENS), random.below(valid.length - 20));
      return { bytes, isSplit: random.oneIn(2) };
    },
    async run({ bytes, isSplit }) {
      const df = await (isSplit ? inSplits : whole).read.parquet(saved("input", bytes));
      const count = await df.count();
      await df.filter(col("text").isNull().or(col("n").lt(0))).count();
      deepStrictEqual((await df.collect()).length, count);
    },
  },

  quenya: {
    make(random) {
      if (random.oneIn(3)) {
        const { targets, cases } = casts[0];
        const rows = Array.from({ length: 8 }, () => [mutateText(random, random.pick(cases)[0] ?? "", CAST_TOKENS)]);
        return { program: targets.map((type, index) => `v$c${index}:${type}`).join("\n"), rows, schema: "v string" };
      }
      const program = mutateText(random, random.pick(nested.programs).program, QUENYA_TOKENS);
      return { program, strict: random.oneIn(4) };
    },
    // Sibling explodes multiply, so a short program may rightly give rows without end.
    run: ({ program, strict, rows = nested.rows, schema = nested.schema }) =>
      quenya.execute(quenya.compile(program), whole.createDataFrame(rows, schema), { strict }).limit(100).collect(),
  },

  glob: {
    make: (random) => ({ glob: mutateText(random, random.pick(GLOBS), [..."*?[]{},\\^!-/", "{a,b}", "*a", "[a-"]) }),
    // Dots are replaced, so that no pattern leaves the tree.
    run: async ({ glob }) => (await whole.read.schema("n string").csv(`${tree}/${glob.replaceAll(".", "?")}`)).count(),
  },

  ddl: {
    make: (random) => ({ text: mutateText(random, random.pick(DDL), [..."<>(),:` ", "array<", "struct<a:", "``"]) }),
    run({ text }) {
      const schema = toSchema(text);
      deepStrictEqual(toSchema(schemaToDDL(schema)), schema);
    },
  },

  bzip2: {
    make(random) {
      const bytes = mutateBytes(random, BZIP2.bytes, BZIP2_TOKENS);
      return {
        bytes: random.oneIn(20) ? Buffer.concat([BZIP2.bytes, Buffer.alloc(3)]) : bytes,
        chunk: 1 + random.below(300),
      };
    },
    async run({ bytes, chunk }) {
      await (
        await whole.read.option("compression", "bzip2").schema("n int, s string").csv(saved("input", bytes))
      ).count();
      if (bytes.length === 0) return;
      // What was accepted must be whole streams of the original, wherever the store's chunks end.
      async function* chunks() {
        for (let at = 0; at < bytes.length; at += chunk) yield bytes.subarray(at, at + chunk);
      }
      const text = Buffer.concat(await gather(decompressBzip2({ bytes: chunks(), threads: 0 }))).toString();
      ok(BZIP2.streams.reduce((rest, stream) => rest.split(stream).join(""), text) === "", "damage went unnoticed");
    },
  },
};
