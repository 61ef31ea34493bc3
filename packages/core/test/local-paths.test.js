import { posix, win32 } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { folder } from "../../../test/support.js";
import { holds, nativePath, withSlashes } from "../dist/files/local/paths.js";
import { isRoot } from "../dist/files/names.js";
import { read } from "./pairs.js";

describe("a file URL", () => {
  const root = folder({ "a b/é#1%.log": "1,decoded", "x y": "1,decoded", "x%20y": "1,raw", "t=10%3A00/a b": "1,both" });
  const texts = async (path) => (await read(path)).rows.map(({ text }) => text);

  it("is decoded, in a glob's fixed part too", async () => {
    expect(await texts(pathToFileURL(`${root}/a b/é#1%.log`).href)).to.eql(["decoded"]);
    expect(await texts(`${pathToFileURL(`${root}/a b`)}/*.log`)).to.eql(["decoded"]);
  });

  it("keeps a name that exists as it is written", async () => {
    expect(await texts(`file://${root}/x%20y`)).to.eql(["raw"]);
    expect(await texts(`file://${root}/t=10%3A00/a%20b`)).to.eql(["both"]);
  });

  it("never gains a separator", () => {
    expect(nativePath(`file://${root}/c%2F..%2Fx`)).to.equal(`${root}/c%2F..%2Fx`);
  });
});

describe("on Windows", () => {
  for (const [given, expected] of [
    ["file:///C:/x/a%20b.log", "C:\\x\\a b.log"],
    ["file://localhost/c:/x", "c:\\x"],
    ["file://C:/x", "C:\\x"],
    ["file://server/share/x", "\\\\server\\share\\x"],
    ["C:/x/../y", "C:\\y"],
    ["C:", "C:\\"],
  ])
    it(`${given} is ${expected}`, () => expect(nativePath(given, win32)).to.equal(expected));

  it("a backslash in a glob is a separator, and elsewhere an escape", () => {
    expect([win32, posix].map((platform) => withSlashes("logs\\*.gz", platform))).to.eql(["logs/*.gz", "logs\\*.gz"]);
  });

  it("a target holds the working directory under any slashes and case", () => {
    const targets = ["C:/Work", "c:\\work\\APP", "C:/", "C:/work/app/out", "C:/wor", "D:/work", "C:/work/app..x"];
    expect(targets.filter((target) => holds(target, "C:\\work\\app", win32))).to.eql(targets.slice(0, 3));
  });

  it("drives and shares are roots", () => {
    expect(
      ["C:/", "C:", "//server/share/", "/", "s3://bucket", "C:/x", "//server/share/x"].filter(isRoot),
    ).to.have.length(5);
  });
});
