import { renameSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { faultyStore } from "./properties/faulty-store.js";
import { failure, folder, gather } from "./support.js";

describe("a local file whose version has no checksum", () => {
  it("is known to be replaced by a longer one of the same time", async () => {
    const directory = folder({ a: "old", b: "new, and longer" });
    const [listedPath, otherPath] = ["a", "b"].map((name) => join(directory, name));
    for (const path of [listedPath, otherPath]) utimesSync(path, 1e9, 1e9);
    const store = await faultyStore((_method, _paths, call) => call());
    const listed = await store.stat(listedPath);
    renameSync(otherPath, listedPath);
    await failure(gather(store.read(listed, 0, listed.size)), "IO_FAILED", /replaced by another/);
  });
});
