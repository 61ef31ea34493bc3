// Checks that a provider's rows do not depend on how its bytes arrive, or on how many there are.
import assert from "node:assert/strict";
import { writeFile } from "node:fs/promises";
import { dirname, join, basename } from "node:path";
import type { Context, Row, StoreProvider } from "@headrace/core";
import { withSampleCopy } from "./files.js";
import { rowsOf, withFrame, type ProviderUnderTest } from "./subject.js";

const COPIES = 5;

/** Serves the sample from a store that keeps its bytes, and yields slices of them. */
export function takesSlices(subject: ProviderUnderTest): Promise<void> {
  return withSampleCopy(subject, async (path, bytes) => {
    const expected = await rowsOf(subject, { input: path });
    for (const chunkSize of [1, 7, 4096].map((size) => Math.max(size, bytes.length >> 12))) {
      const kept = Buffer.from(bytes);
      const setup = async (context: Context): Promise<void> => {
        await subject.setup?.(context);
        await context.register(slicingStore(kept, chunkSize));
      };
      const rows = await rowsOf({ ...subject, setup }, { input: `testkit://slices/${basename(path)}` });
      assert.ok(kept.equals(bytes), "The provider changed the bytes that its store gave it.");
      assert.deepEqual({ chunkSize, rows: withoutFile(rows) }, { chunkSize, rows: withoutFile(expected) });
    }
  });
}

/** Holds every batch of several files before it looks at any, which shows memory that was used twice. */
export function keepsBatches(subject: ProviderUnderTest): Promise<void> {
  return withSampleCopy(subject, async (path, bytes) => {
    const one = withoutFile(await rowsOf(subject, { input: path }));
    const input = Array.from({ length: COPIES }, (_, index) => join(dirname(path), `${index}-${basename(path)}`));
    for (const copy of input) await writeFile(copy, bytes);
    await withFrame(subject, { input }, async (df) => {
      assert.deepEqual(withoutFile(await df.collect()), Array(COPIES).fill(one).flat());
      const seen: unknown[] = [];
      const held = [];
      for await (const batch of df.batches()) {
        seen.push(structuredClone(batch.toArray()));
        held.push(batch);
      }
      const later = held.map((batch) => structuredClone(batch.toArray()));
      assert.deepEqual(later, seen, "A batch changed after it was handed on.");
    });
  });
}

function slicingStore(bytes: Buffer, chunkSize: number): StoreProvider {
  return {
    apiVersion: 1,
    name: "testkit",
    schemes: ["testkit"],
    open: () => ({
      stat: async (path) => ({ path, isDirectory: false, size: bytes.length }),
      list: async () => [],
      async *read(_, start, end) {
        for (let at = start; at < Math.min(end, bytes.length); at += chunkSize)
          yield bytes.subarray(at, Math.min(end, at + chunkSize));
      },
    }),
  };
}

function withoutFile(rows: readonly Row[]): Row[] {
  return rows.map((row) => ({ ...row, _file: null }));
}
