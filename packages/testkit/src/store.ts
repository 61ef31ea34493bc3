import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { createContext, type Context, type DataSourceProvider, type FileStatus, type Store } from "@headrace/core";
import { SAVING_CHECKS, tableAt } from "./saving.js";
import { defineSuite, type Checks, type TestRunner } from "./suite.js";

/** What `describeStore` checks. */
export interface StoreUnderTest {
  /** The module that exports the store. Leave it out for the local one. */
  readonly module?: string;
  /** The set-up module of each context, as `createContext` takes it in `setup`. */
  readonly setupModule?: string | URL;
  /** An existing directory that the suite may write in. A function is called when each check starts. */
  readonly root: string | (() => string);
  readonly options?: Readonly<Record<string, string | number | boolean>>;
}

type Check = (store: Required<Store>, directory: string, context: Context) => Promise<void>;

const AWKWARD_NAMES = [
  "a b",
  "a+b",
  "100%",
  "%41",
  "k=v",
  "t=10%3A00",
  "t=10%3A15",
  "t=10%3A30",
  "a&b#c?d;e",
  "é日本😀",
];

/**
 * Defines the tests that every store that can write must pass.
 *
 * @example
 * describeStore("shelf", { module: "./shelf.ts", root: "shelf://test" });
 */
export function describeStore(title: string, subject: StoreUnderTest, runner?: TestRunner): void {
  const checks: Checks = Object.fromEntries([
    ...Object.entries(CHECKS).map(([name, check]) => [name, () => withStore(subject, check)]),
    ...Object.entries(SAVING_CHECKS).map(([name, check]) => [
      name,
      () =>
        withStore(subject, async (_, target, context) => check(await tableAt(context, target, subject.options ?? {}))),
    ]),
  ]);
  defineSuite(`${title} conforms as a store`, checks, runner);
}

async function readAll(store: Store, path: string, start = 0, end = Infinity): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of store.read((await store.stat(path))!, start, end)) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

/** Keeps the chunks themselves, as core does while it reads ahead. */
async function readHolding(store: Store, file: FileStatus): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of store.read(file, 0, file.size)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

const text = (content: string): Buffer[] => [Buffer.from(content)];
const names = async (store: Store, path: string): Promise<string[]> =>
  (await store.list(path)).map((child) => child.path.slice(child.path.lastIndexOf("/") + 1)).sort();

const CHECKS: Readonly<Record<string, Check>> = {
  "tells files, directories and nothing apart": async (store, directory) => {
    await store.write(`${directory}/a/b`, text("abc"));
    await store.write(`${directory}/empty`, []);
    const [file, empty, parent] = await Promise.all(
      ["a/b", "empty", "a"].map((name) => store.stat(`${directory}/${name}`)),
    );
    assert.deepEqual([file?.isDirectory, file?.size, empty?.size, parent?.isDirectory], [false, 3, 0, true]);
    assert.equal(await store.stat(`${directory}/missing`), undefined);
  },

  "reads exactly the range that is asked for": async (store, directory) => {
    const bytes = Buffer.from(Uint32Array.from({ length: 50_000 }, (_, index) => index).buffer);
    await store.write(`${directory}/a`, [
      Buffer.from(bytes.subarray(0, 7)),
      Buffer.alloc(0),
      Buffer.from(bytes.subarray(7)),
    ]);
    for (const [start, end] of [
      [0, Infinity],
      [1, 2],
      [4095, 150_001],
      [199_999, 300_000],
      [200_000, 200_010],
      [5, 5],
    ]) {
      assert.ok(
        (await readAll(store, `${directory}/a`, start, end)).equals(bytes.subarray(start, end)),
        `the bytes from ${start} to ${end}`,
      );
    }
  },

  "leaves alone the chunks that it has yielded": async (store, directory) => {
    const bytes = Buffer.from(Uint32Array.from({ length: 50_000 }, (_, index) => index).buffer);
    await store.write(`${directory}/a`, [Buffer.from(bytes)]);
    const held = await readHolding(store, (await store.stat(`${directory}/a`))!);
    assert.ok(held.equals(bytes), "A chunk changed after it was yielded.");
  },

  "reads the version that was listed, or fails": async (store, directory) => {
    const path = `${directory}/a`;
    await store.write(path, text("the old bytes"));
    const status = (await store.stat(path))!;
    const listed = (await store.pinVersion?.(status)) ?? status;
    await store.write(`${directory}/b`, text("some new bytes, and more"));
    await store.rename(`${directory}/b`, path, { replace: true });
    // A store that gives no version makes no promise.
    const read = listed.version === undefined ? undefined : await readHolding(store, listed).catch(() => undefined);
    assert.ok(
      read === undefined || String(read) === "the old bytes",
      "A file that was replaced passed for the old one.",
    );
  },

  "keeps awkward names, through listings of many pages": async (store, directory) => {
    for (const name of AWKWARD_NAMES) await store.write(`${directory}/${name}`, text(name));
    assert.deepEqual(await names(store, directory), AWKWARD_NAMES.toSorted());
    for (const { path } of await store.list(directory))
      assert.ok(path.endsWith(`/${await readAll(store, path)}`), path);
  },

  "renames without replacing or nesting, unless told to replace": async (store, directory) => {
    for (const name of ["a", "b", "d/x", "e/y"]) await store.write(`${directory}/${name}`, text(name));
    for (const [from, to] of [
      ["a", "b"],
      ["d", "e"],
      ["missing", "c"],
    ])
      await assert.rejects(store.rename(`${directory}/${from}`, `${directory}/${to}`), `renaming ${from} to ${to}`);
    await store.rename(`${directory}/d`, `${directory}/f +%41&=`);
    await store.rename(`${directory}/a`, `${directory}/b`, { replace: true });
    assert.deepEqual(
      [
        await names(store, directory),
        await names(store, `${directory}/e`),
        String(await readAll(store, `${directory}/b`)),
      ],
      [["b", "e", "f +%41&="], ["y"], "a"],
    );
  },

  "makes and removes whole directories": async (store, directory) => {
    for (const repeat of [0, 1])
      await store.makeDirectory(`${directory}/a/b`).catch(() => assert.fail(`call ${repeat} of makeDirectory`));
    await store.write(`${directory}/a/b/c`, text("c"));
    await store.remove(`${directory}/a`);
    await store.remove(`${directory}/a`);
    assert.deepEqual(await names(store, directory), []);
  },

  "fails a write whose source fails": async (store, directory) => {
    async function* failing(): AsyncGenerator<Uint8Array> {
      yield Buffer.from("a");
      throw new Error("the source broke");
    }
    await assert.rejects(store.write(`${directory}/a`, failing()), /the source broke/);
  },
};

/** A provider is the only thing that is lent a store, so the check runs inside one. */
async function withStore({ module, setupModule, root, options = {} }: StoreUnderTest, check: Check): Promise<void> {
  const directory = `${typeof root === "string" ? root : root()}/${randomUUID()}`;
  const context = createContext({ workers: 0, setup: setupModule });
  let outcome = Promise.resolve();
  const borrower: DataSourceProvider = {
    apiVersion: 1,
    name: "borrower",
    async inferSchema(_, host) {
      const store = (await host.store(directory)) as Required<Store>;
      await (outcome = check(store, directory, context)).catch(() => undefined);
      await store.remove(directory);
      return { schema: { fields: [] } };
    },
    planPartitions: () => ({ partitions: [] }),
    readPartition: () => [],
  };
  if (module !== undefined) await context.register(module);
  await context.register(borrower);
  await context.read.format("borrower").options(options).load(directory);
  await outcome;
}
