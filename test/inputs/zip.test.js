import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { Zip, ZipDeflate, ZipPassThrough, zipSync } from "fflate";
import { createContext } from "headrace";
import yauzl from "yauzl";
import { headrace } from "../command.js";
import { failure, file, folder, gather } from "../support.js";
import { cef, inChunks } from "./support.js";

const context = createContext({ workers: 0 });
const { read } = context;

const numbers = async (input) => (await (await read.cef(input)).collect()).map(({ cn1 }) => Number(cn1));
const flowing = (bytes) => inChunks(Buffer.from(bytes), [7, 5000]);

/** As a writer that cannot seek makes one: each entry's sizes follow its data. */
function withDescriptors(files, Entry) {
  const chunks = [];
  const archive = new Zip((_, chunk) => chunks.push(chunk));
  for (const [name, bytes] of Object.entries(files)) {
    const entry = new Entry(name);
    archive.add(entry);
    entry.push(bytes, true);
  }
  archive.end();
  return Buffer.concat(chunks);
}

/** By another implementation, which goes by the central directory. */
async function entriesOf(bytes) {
  const archive = await yauzl.fromBufferPromise(bytes);
  const entries = {};
  for await (const entry of archive.eachEntry())
    entries[entry.fileName] = String(Buffer.concat(await gather(await archive.openReadStreamPromise(entry))));
  return entries;
}

describe("a zip that cannot seek", () => {
  const inner = withDescriptors({ "c.log": Buffer.from(cef(3)) }, ZipPassThrough);
  const files = {
    "a.log": Buffer.from(cef(1).repeat(2000)),
    "empty.log": Buffer.alloc(0),
    "__MACOSX/._a.log": Buffer.from(cef(9)),
    "b.log.gz": gzipSync(cef(2)),
    "inner.zip": inner,
  };
  const expected = [...Array(2000).fill(1), 2, 3];
  const ARCHIVES = {
    "sizes first": zipSync(files),
    "sizes last": withDescriptors(files, ZipDeflate),
    "sizes last, stored": withDescriptors(files, ZipPassThrough),
  };

  for (const [name, bytes] of Object.entries(ARCHIVES)) {
    it(`is read in a stream, in gzip and in a zip, with ${name}`, async () => {
      for (const input of [flowing(bytes), file(gzipSync(bytes)), zipSync({ "outer.zip": bytes })])
        expect(await numbers(input)).to.eql(expected);
    });
  }

  it("is an error wherever it is cut, and gives no other rows wherever a byte is wrong", async () => {
    const small = { "a.log": Buffer.from(cef(1)), "b.log": Buffer.from(cef(2)) };
    for (const bytes of [zipSync(small, { level: 0 }), withDescriptors(small, ZipDeflate)]) {
      for (let at = 4; at < bytes.length; at += 3) {
        await failure(numbers(flowing(bytes.subarray(0, at))), "CORRUPT_FILE");
        const damaged = Buffer.from(bytes);
        damaged[at] ^= 0x71;
        const outcome = await numbers(flowing(damaged)).catch(({ code }) => code);
        expect(outcome, `byte ${at}`).to.be.deep.oneOf(["CORRUPT_FILE", [1, 2]]);
      }
    }
  });

  it("may not nest or expand without limit", async () => {
    let nested = Buffer.from(cef(1));
    for (let depth = 0; depth < 5; depth++) nested = zipSync({ "a.zip": nested });
    await failure(numbers(flowing(nested)), "LIMIT_EXCEEDED", /nest/);
    const member = gzipSync(Buffer.alloc(4 << 20, cef(`1 msg=${"x".repeat(4096 - cef("1 msg=").length)}`)));
    const bomb = zipSync({ "a.zip": zipSync({ "a.gz": Buffer.concat(Array(100).fill(member)) }) });
    await failure(
      (await read.format("cef").schema("cn1 int, msg string").load(flowing(bomb))).count(),
      "LIMIT_EXCEEDED",
      /unpacks to more than/,
    );
  });
});

describe("compression=zip", () => {
  const writer = context
    .createDataFrame([{ a: "x" }])
    .write.format("json")
    .option("compression", "zip");

  it("names a single file's entry after the file", async () => {
    const names = { "out.jsonl.zip": "out.jsonl", "out.zip": "out.json", "_é.json.zip": "é.json" };
    for (const [outer, inner] of Object.entries(names)) {
      const path = join(folder(), outer);
      await writer.option("singleFile", true).save(path);
      expect(await entriesOf(readFileSync(path))).to.eql({ [inner]: '{"a":"x"}\n' });
    }
    expect(await entriesOf(Buffer.concat(await gather(writer.stream())))).to.eql({ "data.json": '{"a":"x"}\n' });
  });

  it("writes part files that can be read back", async () => {
    const path = join(folder(), "out");
    await writer.save(path);
    const part = readdirSync(path).find((name) => name.endsWith(".json.zip"));
    expect(await entriesOf(readFileSync(join(path, part)))).to.have.keys(part.slice(0, -".zip".length));
    expect(await (await read.load(path)).collect()).to.eql([{ a: "x" }]);
  });

  it("is what convert takes from a name", async () => {
    const path = join(folder(), "out.csv.zip");
    expect(headrace(["convert", file('{"a":1}\n'), path]).stderr).to.equal("");
    expect(await entriesOf(readFileSync(path))).to.eql({ "out.csv": "a\n1\n" });
  });
});
