// Checks a store through whole writes, so that they hold for our commit protocol and for one of the store's own.
import assert from "node:assert/strict";
import { decodeRecords, defineFileSource, valueReader, type Context, type DataSourceProvider } from "@headrace/core";

type Options = Readonly<Record<string, string | number | boolean>>;

/** Saves words to one target, and reads them back in order. */
interface Table {
  save(words: readonly string[], mode: string, options?: Options): Promise<void>;
  read(): Promise<string[]>;
}

export const SAVING_CHECKS: Readonly<Record<string, (table: Table) => Promise<void>>> = {
  "saves in every mode, and keeps the old data when a write fails": async ({ save, read }) => {
    await save(["a"], "error");
    await assert.rejects(save(["b"], "error"), { code: "PATH_EXISTS" });
    await save(["c"], "ignore");
    await save(["d"], "append");
    for (const mode of ["append", "overwrite"]) await assert.rejects(save(["e", FAIL], mode), /the writer broke/);
    assert.deepEqual(await read(), ["a", "d"]);
    await save(["f"], "overwrite");
    assert.deepEqual(await read(), ["f"]);
  },

  "lands appends that run at once, and each commit id once": async ({ save, read }) => {
    await Promise.all([save(["a"], "append"), save(["b"], "append", { commitId: "one" })]);
    await save(["c"], "append", { commitId: "one" });
    assert.deepEqual(await read(), ["a", "b"]);
  },
};

const FAIL = "fail";

const words: DataSourceProvider = defineFileSource({
  name: "words",
  schema: "word string",
  createDecoder: (scan) => decodeRecords(scan, (record) => [record.toString()]),
  writer: {
    extensions: [".txt"],
    createEncoder: () => ({
      encode({ columns, numRows }) {
        const read = valueReader("string", columns[0]);
        const lines = Array.from({ length: numRows }, (_, row) => read(row));
        if (lines.includes(FAIL)) throw new Error("the writer broke");
        return Buffer.from(`${lines.join("\n")}\n`);
      },
    }),
  },
});

export async function tableAt(context: Context, target: string, storeOptions: Options): Promise<Table> {
  await context.register(words);
  return {
    save: (lines, mode, options) =>
      context
        .createDataFrame(lines.map((word) => ({ word })))
        .write.format(words.name)
        .options({ ...storeOptions, ...options })
        .mode(mode)
        .save(target),
    async read() {
      const df = await context.read.format(words.name).options(storeOptions).load<{ word: string }>(target);
      return (await df.collect()).map(({ word }) => word).sort();
    },
  };
}
