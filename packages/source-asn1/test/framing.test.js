import { gzipSync } from "node:zlib";
import { expect } from "chai";
import fc from "fast-check";
import { failure, file } from "../../../test/support.js";
import { ascii, bytes, decode, indefinite, moduleText, plain, read, tlv } from "./asn1.js";

const BODY = `File ::= CHOICE { batch [APPLICATION 1] Batch, notice [APPLICATION 2] SEQUENCE {}, single [APPLICATION 3] Rec }
  Batch ::= SEQUENCE { head SEQUENCE { sender IA5String }, calls SEQUENCE OF Rec, count [3] INTEGER }
  Rec ::= SEQUENCE { id [0] INTEGER, data [1] OCTET STRING OPTIONAL }`;
const id = (number) => tlv("80", number.toString(16).padStart(4, "0"));
const record = (number, data = "", wrap = tlv) => wrap("30", id(number), tlv("81", data));
const records = (count, first = 0) => Array.from({ length: count }, (_, index) => record(first + index, "3030"));
const batch = (sender, calls, wrap = tlv) =>
  wrap("61", wrap("30", tlv("16", ascii(sender))), wrap("30", ...calls), "830101");
const ids = ({ rows }) => rows.map((row) => Number(row.id));
const range = (count) => Array.from({ length: count }, (_, index) => index);
const ROWS = { mainTag: "Rec" };
const CALLS = { mainTag: "File", recordPath: "batch.calls" };

describe("framing", () => {
  it("takes 100 levels of open lengths, and skips a record of 101", async () => {
    const nested = (depth) => "3080".repeat(depth) + "0000".repeat(depth);
    const outcome = async (depth) => {
      const { rows, counts } = await read(file(bytes(nested(depth))), {}, { format: "asn1-records" });
      return [rows.length, counts];
    };
    expect(await outcome(100)).to.eql([1, {}]);
    expect((await outcome(101))[1]).to.have.property("skipped-bytes");
  });
  it("skips filler of any length, and headers of given sizes", async () => {
    expect(
      ids(
        await decode(
          BODY,
          `00${record(0)}000000${record(1, "", indefinite)}00${record(2)}${"ff".repeat(70_000)}`,
          ROWS,
        ),
      ),
    ).to.eql(range(3));
    expect(
      ids(
        await decode(
          BODY,
          `aaaaaa${records(3)
            .map((hex) => `0030${hex}`)
            .join("")}`,
          { ...ROWS, fileHeaderBytes: 3, recordHeaderBytes: 2 },
        ),
      ),
    ).to.eql(range(3));
  });

  it("reads PEM, whatever is around the blocks", async () => {
    const block = (hex) =>
      `-----BEGIN X-----\r\n${bytes(hex).toString("base64").replace(/.{5}/g, "$&\r\n")}\r\n-----END X-----\r\n`;
    const text = `# é\n${block(record(0))}comment\n${block(record(1))}`;
    const { rows } = await read(file(text), {}, { format: "asn1-records" });
    expect(plain(rows)).to.eql([
      { offset: 5, record: record(0) },
      { offset: Buffer.from(text).lastIndexOf("-----BEGIN"), record: record(1) },
    ]);
  });

  it("streams the list in each wrapper, with header fields", async () => {
    const hex = `${batch("A", records(2))}6200${batch("B", records(2, 2), indefinite)}${tlv("63", id(4))}`;
    const { rows, counts } = await decode(
      BODY,
      hex,
      { ...CALLS, headerFields: "batch.head.sender,head" },
      { splitSize: 9 },
    );
    expect(rows.map((row) => [Number(row.id), row["batch.head.sender"], row.head?.sender])).to.eql([
      [0, "A", "A"],
      [1, "A", "A"],
      [2, "B", "B"],
      [3, "B", "B"],
      [4, null, undefined],
    ]);
    expect(counts).to.eql({});
    await failure(
      decode(BODY, hex, { ...CALLS, headerFields: "count" }),
      "INVALID_OPTION",
      /does not come before the rows/,
    );
    await failure(decode(BODY, hex, { ...CALLS, recordPath: "batch" }), "INVALID_OPTION", /Try batch\.calls/);
  });

  it("holds no wrapper in memory, and says so where it would have to", async () => {
    const hex = batch("A", records(500));
    expect(ids(await decode(BODY, hex, { ...CALLS, maxRecordBytes: 100 }))).to.eql(range(500));
    await failure(decode(BODY, hex, { mainTag: "File", maxRecordBytes: 100 }), "LIMIT_EXCEEDED", /recordPath/);
  });
});

describe("damage", () => {
  const all = records(20);

  it("costs a cut-off last record, and is reported with its offset", async () => {
    const result = await decode(BODY, all.join("").slice(0, -6), ROWS);
    expect([ids(result), result.counts]).to.eql([range(19), { "skipped-bytes": 1 }]);
    expect(result.examples[0]).to.include({ offset: 190 });
    await failure(
      decode(BODY, all.join("").slice(0, -6), { ...ROWS, mode: "failfast" }),
      "MALFORMED_RECORD",
      /byte 190/,
    );
  });

  for (const [name, damaged] of Object.entries({
    garbage: "deadbeef",
    "a length too long": all[8].replace("3008", "3013"),
    "a huge length": all[8].replace("3008", "30847fffffff"),
    "half a record": all[8].slice(0, 10),
  })) {
    it(`by ${name} costs only its own bytes, in a list too`, async () => {
      const calls = all.with(8, damaged);
      for (const [hex, options] of [
        [calls.join(""), ROWS],
        [batch("A", calls), CALLS],
        [batch("A", calls, indefinite), CALLS],
      ]) {
        const { rows } = await decode(BODY, hex, { ...options, corruptRecordColumnName: "raw" });
        expect(rows.map((row) => plain(row.raw) ?? Number(row.id))).to.eql(range(20).with(8, damaged));
      }
    });
  }

  it("is noticed when a wrapper is cut between records", async () => {
    const result = await decode(BODY, batch("A", all).slice(0, -26), CALLS);
    expect([ids(result), result.counts]).to.eql([range(19), { "skipped-bytes": 1 }]);
  });
});

describe("splits", () => {
  const schemaFilePath = file(moduleText(BODY), "test.asn");
  // Payloads that look like runs of records.
  const payload = fc.constantFrom("", "30".repeat(150), records(7).join(""), "0000", "ff");
  const calls = fc
    .array(fc.tuple(payload, fc.boolean()), { minLength: 1, maxLength: 40, size: "max" })
    .map((all) => all.map(([data, open], index) => record(index, data, open ? indefinite : tlv)));
  const layouts = fc.tuple(calls, fc.nat(3)).map(([all, layout]) => ({
    count: all.length,
    data: bytes([all.join(""), all.join("000000"), batch("A", all), batch("A", all, indefinite)][layout]),
    options: {
      schemaFilePath,
      ...(layout < 2 ? ROWS : { ...CALLS, headerFields: "head.sender" }),
      metadataColumns: true,
    },
  }));

  it("give exactly the serial rows", () =>
    fc.assert(
      fc.asyncProperty(
        layouts,
        fc.integer({ min: 1, max: 900 }),
        fc.nat(9),
        async ({ data, options, count }, splitSize, dice) => {
          const path = file(data);
          const serial = await read(path, options);
          expect([ids(serial), serial.counts]).to.eql([range(count), {}]);
          expect((await read(path, options, { splitSize, workers: dice === 5 ? 2 : 0 })).rows).to.eql(serial.rows);
          expect(ids(await read(file(gzipSync(data)), options))).to.eql(range(count));
        },
      ),
      { numRuns: 40 },
    ));

  it("give the serial rows of mutated files too, or one of our errors", () =>
    fc.assert(
      fc.asyncProperty(
        layouts,
        fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 6 }),
        fc.integer({ min: 1, max: 900 }),
        async ({ data, options }, edits, splitSize) => {
          const mutated = Buffer.from(data);
          for (const [at, byte] of edits) mutated[at % data.length] = byte;
          const path = file(mutated);
          const outcome = (settings) =>
            read(path, { ...options, corruptRecordColumnName: "raw", rescuedDataColumn: "rest" }, settings).then(
              ({ rows, counts }) => [rows, counts],
              (error) => expect(error.code, error.stack).to.equal("INVALID_SCHEMA") && error.message,
            );
          expect(await outcome({ splitSize })).to.eql(await outcome({}));
        },
      ),
      { numRuns: 150 },
    ));
});
