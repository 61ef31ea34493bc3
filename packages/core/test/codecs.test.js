import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describeCodec } from "@headrace/testkit";
import { expect } from "chai";
import { zipSync } from "fflate";
import { failure, file } from "../../../test/support.js";
import { asText, numbered, read } from "./pairs.js";

const ROWS = numbered(12_000);
const text = Buffer.from(asText(ROWS));
const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const ARCHIVES = { gzip: gzipSync(text), bzip2: fixture("blocks.bz2"), zip: Buffer.from(zipSync({ "a.log": text })) };

describe("codecs", () => {
  for (const [name, archive] of Object.entries(ARCHIVES)) {
    describeCodec(name, { codec: name, sample: file(archive), content: text });

    it(`find ${name} by its first bytes, on any number of threads`, async () => {
      for (const workers of [0, 2])
        expect((await read(file(archive), {}, { workers, splitSize: 100 })).rows).to.eql(ROWS);
    });

    it(`refuse ${name} that is cut or damaged anywhere, naming the file`, async () => {
      const { length } = archive;
      for (const cut of [0, 3, 11, length >> 1, length - 9, length - 4, length - 1]) {
        await failure(read(file(archive.subarray(0, cut), `cut.${name}`)), "CORRUPT_FILE", /cut\./);
      }
      for (const at of [0, 60, length >> 2, length >> 1]) {
        await failure(
          read(
            file(
              archive.map((byte, index) => (index === at ? ~byte : byte)),
              `bad.${name}`,
            ),
          ),
          "CORRUPT_FILE",
          /bad\./,
        );
      }
    });
  }

  it("read streams that follow each other, and refuse anything else there", async () => {
    for (const archive of [ARCHIVES.gzip, ARCHIVES.bzip2]) {
      expect((await read(file(Buffer.concat([archive, archive, Buffer.alloc(9)])))).rows).to.have.length(24_000);
      await failure(read(file(Buffer.concat([archive, Buffer.from("more")]))), "CORRUPT_FILE");
      await failure(read(file(Buffer.concat([archive, Buffer.alloc(1), archive]))), "CORRUPT_FILE");
    }
  });

  it("read a bzip2 block that expands to 40 MB, and leave the process's handlers alone", async () => {
    const handlers = process.listenerCount("uncaughtException");
    expect((await read(file(fixture("runs.bz2")))).rows).to.eql([
      { id: 1, text: "x" },
      { id: 2, text: "y" },
    ]);
    expect(process.listeners("uncaughtException").filter((listener) => /ExitStatus/.test(listener))).to.eql([]);
    expect(process.listenerCount("uncaughtException")).to.equal(handlers);
  });

  it("keep a zip's entries apart", async () => {
    const path = file(
      zipSync({ "a.log": Buffer.from("1,a"), "__MACOSX/._a.log": Buffer.from("junk"), "b.gz": gzipSync("2,b") }),
    );
    expect((await read(path, { metadataColumns: true })).rows).to.eql([
      { id: 1, text: "a", _file: `${path}!/a.log`, _offset: 0n },
      { id: 2, text: "b", _file: `${path}!/b.gz`, _offset: 0n },
    ]);
  });

  it("read plain text whatever its name, and name formats that they lack", async () => {
    expect((await read(file(text, "unpacked.gz"))).rows).to.have.length(12_000);
    await failure(read(file(Buffer.from("28b52ffd0000", "hex"))), "CORRUPT_FILE", /zstd/);
    await failure(read(file(text), { compression: "gzp" }), "INVALID_OPTION", /Did you mean "gzip"/);
  });
});
