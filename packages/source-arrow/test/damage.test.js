import { createContext } from "@headrace/core";
import { tableFromArrays, tableToIPC, utf8 } from "@uwdata/flechette";
import { expect } from "chai";
import { failure, file, reading } from "../../../test/support.js";

const plugins = [{ kind: "provider", names: ["arrow"], module: import.meta.resolve("@headrace/source-arrow") }];
const read = reading((options) => createContext({ plugins, ...options }), "arrow");

const TEXTS = ["a", "bcd", "efghi"];
const table = tableFromArrays({ text: TEXTS }, { types: { text: utf8() } });
const words = (...numbers) => Buffer.from(Int32Array.from(numbers).buffer);

describe("big-endian Arrow", () => {
  // A schema message with no fields, laid out by hand from Message.fbs and Schema.fbs.
  const stream = (byteOrder) =>
    Buffer.from(
      [
        "ffffffff30000000",
        "10000000",
        "0a000c00040006000800",
        "0000",
        "0c000000040001000c000000",
        "060008000400",
        "0000",
      ]
        .concat(["08000000", `${byteOrder}000000`, "00000000", "ffffffff00000000"])
        .join(""),
      "hex",
    );

  it("is refused by name", async () => {
    expect((await read(file(stream("00")))).rows).to.eql([]);
    await failure(read(file(stream("01"))), "CORRUPT_FILE", /big-endian Arrow is not supported/);
  });
});

describe("a damaged Arrow file", () => {
  for (const format of ["stream", "file"]) {
    const sound = Buffer.from(tableToIPC(table, { format }));

    it(`is refused or read, whichever word of its ${format} is huge`, async () => {
      expect((await read(file(sound))).rows.map(({ text }) => text)).to.eql(TEXTS);
      const outcomes = new Set();
      for (let at = 0; at + 4 <= sound.length; at += 4) {
        const damaged = Buffer.from(sound).fill(words(0x7ffffff0), at, at + 4);
        outcomes.add(
          await read(file(damaged)).then(
            () => "rows",
            ({ code }) => code,
          ),
        );
      }
      expect([...outcomes].filter((code) => code !== "INVALID_SCHEMA")).to.have.members(["rows", "CORRUPT_FILE"]);
    });

    it(`is refused if the offsets in its ${format} go backwards`, () => {
      const at = sound.indexOf(words(0, 1, 4, 9));
      const damaged = Buffer.from(sound).fill(words(0, 5, 4, 9), at, at + 16);
      return failure(read(file(damaged, "bad.arrow")), "CORRUPT_FILE", /bad\.arrow.*do not hold its 3 values/);
    });
  }
});
