import assert from "node:assert/strict";
import { createContext } from "@headrace/core";
import { describeProvider } from "@headrace/testkit";

describeProvider("my-format", {
  module: "headrace-source-my-format",
  format: "my-format",
  sample: "samples/good.my-format",
  rowCount: 3,
  malformed: "samples/malformed.my-format",
});

describe("my-format", () => {
  it("keeps a separator within the message", async () => {
    const df = await createContext().read.format("my-format").load("samples/good.my-format");
    const [, second] = await df.collect();
    assert.deepEqual(second, { time: new Date("2024-03-17T09:52:03Z"), level: "warn", message: "Level high | 2.4 m" });
  });
});
