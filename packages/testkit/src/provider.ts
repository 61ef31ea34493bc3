import assert from "node:assert/strict";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { col, isStruct, type Field, type Report, type Row, type Runner, type Task, type Value } from "@headrace/core";
import { keepsBatches, takesSlices } from "./buffers.js";
import { noticesChanges, noticesZeros } from "./damage.js";
import { withFolder } from "./files.js";
import { assertNoLeak } from "./handles.js";
import { rowsOf, splitSizes, withFrame, type ProviderUnderTest } from "./subject.js";
import { defineSuite, type TestRunner } from "./suite.js";

type Check = (subject: ProviderUnderTest) => Promise<void>;

/**
 * Defines the tests that every provider must pass.
 *
 * @example
 * describeProvider("gauge", { module: "./gauge.ts", format: "gauge", sample: "good.gauge", rowCount: 3 });
 */
export function describeProvider(title: string, subject: ProviderUnderTest, runner?: TestRunner): void {
  const checks: Record<string, Check> = {
    "reads the sample whole every time, or says why not": inTurn(
      repeatable,
      runsBesideOthers,
      noticesChanges,
      noticesZeros,
    ),
    "gives the same rows at every split size, from any buffers": inTurn(splitInvariant, takesSlices, keepsBatches),
    "gives the same values under any projection": projects,
    "gives the right rows under filters and limits": filters,
    ...(subject.empty !== false && { "gives no rows for empty input": readsEmpty }),
    ...(subject.malformed !== undefined && { "keeps, drops or refuses malformed records, by mode": obeysModes }),
    ...(subject.module !== undefined && {
      "plans partitions and state that survive JSON": plansJson,
      "gives the same rows on worker threads": runsOnThreads,
    }),
    "closes its handles after a whole read": (subject) => assertNoLeak(() => rowsOf(subject)),
    "closes its handles when the reader stops early": closesEarly,
    "stops and closes its handles when cancelled": cancels,
  };
  defineSuite(
    `${title} conforms as a provider`,
    Object.fromEntries(Object.entries(checks).map(([name, check]) => [name, () => check(subject)])),
    runner,
  );
}

/** Plugins count the suite's tests, so a new check joins the test that it belongs with. */
function inTurn(...checks: readonly Check[]): Check {
  return async (subject) => {
    for (const check of checks) await check(subject);
  };
}

async function repeatable(subject: ProviderUnderTest): Promise<void> {
  assert.ok(subject.rowCount >= 2, "The sample needs at least two rows.");
  return withFrame(subject, {}, async (df) => {
    const rows = await df.collect();
    assert.equal(rows.length, subject.rowCount, `The sample gave ${rows.length} rows, not ${subject.rowCount}.`);
    assert.deepEqual(await df.collect(), rows);
  });
}

async function splitInvariant(subject: ProviderUnderTest): Promise<void> {
  for (const input of [subject.sample, subject.malformed].filter((given) => given !== undefined)) {
    const whole = await rowsOf(subject, { input });
    for (const splitSize of await splitSizes(subject, input))
      assert.deepEqual({ splitSize, rows: await rowsOf(subject, { input, splitSize }) }, { splitSize, rows: whole });
  }
}

function projects(subject: ProviderUnderTest): Promise<void> {
  return withFrame(subject, {}, async (df) => {
    const rows = await df.collect();
    assert.equal(await df.count(), rows.length, "A count, which wants no columns, differs from the number of rows.");
    for (const path of fieldPaths(df.schema.fields)) {
      const values = (await df.select(path.join(".")).collect()).map((row) => Object.values(row)[0]);
      assert.deepEqual({ path, values }, { path, values: rows.map((row) => valueAt(row, path)) });
    }
    const reversed = df.schema.fields.map(({ name }) => name).reverse();
    assert.deepEqual(await df.select(reversed).collect(), rows);
  });
}

function filters(subject: ProviderUnderTest): Promise<void> {
  return withFrame(subject, {}, async (df) => {
    const rows = await df.collect();
    for (const limit of [1, rows.length - 1, rows.length + 1])
      assert.deepEqual(await df.limit(limit).collect(), rows.slice(0, limit));
    for (const { name, type } of df.schema.fields) {
      const column = col(name);
      const present = rows.filter((row) => row[name] !== null);
      assert.deepEqual(await df.filter(column.isNotNull()).collect(), present);
      if (present.length === 0 || (type !== "string" && type !== "int" && type !== "long")) continue;
      const value = present.at(-1)![name] as string | number | bigint;
      const [equal, unequal] = [true, false].map((wanted) => present.filter((row) => (row[name] === value) === wanted));
      assert.deepEqual(await df.filter(column.eq(value)).collect(), equal);
      assert.deepEqual(await df.filter(column.ne(value)).collect(), unequal);
      assert.deepEqual(await df.filter(column.eq(value)).limit(1).collect(), equal.slice(0, 1));
    }
  });
}

/** Reads in step with each other show state that a provider shares between its tasks. */
function runsBesideOthers(subject: ProviderUnderTest): Promise<void> {
  return withFrame(subject, {}, async (df) => {
    const alone = await df.collect();
    const paused = df.rows();
    const rows = [(await paused.next()).value];
    assert.deepEqual(
      await Promise.all([df.collect(), df.collect()]),
      [alone, alone],
      "Two actions at once gave other rows.",
    );
    for await (const row of paused) rows.push(row);
    assert.deepEqual(rows, alone, "An action that waited for two others gave other rows.");
  });
}

function readsEmpty(subject: ProviderUnderTest): Promise<void> {
  return withFolder(async (folder) => {
    await writeFile(join(folder, "empty"), "");
    const input = subject.empty || join(folder, "empty");
    const schema = await withFrame(subject, {}, async (df) => df.schema);
    assert.deepEqual(await rowsOf(subject, { input, schema }), []);
  });
}

async function obeysModes(subject: ProviderUnderTest): Promise<void> {
  const reports: Report[] = [];
  const read = (mode: string): Promise<Row[]> =>
    rowsOf(subject, {
      input: subject.malformed,
      options: { mode, corruptRecordColumnName: "_raw" },
      onReport: (report) => reports.push(report),
    });
  const kept = await read("permissive");
  const sound = kept.filter((row) => row._raw === null);
  assert.ok(sound.length < kept.length, "No record of the malformed input was marked as malformed.");
  assert.ok(sound.length > 0, "No sound record of the malformed input was read.");
  assert.deepEqual(await read("dropmalformed"), sound);
  assert.equal(reports.length, 2, "Both permissive and dropmalformed must report the malformed records.");
  await assert.rejects(read("failfast"), { code: "MALFORMED_RECORD" });
}

async function plansJson(subject: ProviderUnderTest): Promise<void> {
  const [splitSize] = await splitSizes(subject);
  const tasks: Task[] = [];
  const runner: Runner = {
    description: "the conformance suite",
    async *run(planned) {
      for await (const task of planned) tasks.push(task);
      yield* [];
    },
  };
  await rowsOf(subject, { runner, splitSize });
  assert.ok(tasks.length > 0, "No task reached the runner.");
  for (const { partition, scan } of tasks) {
    assertJson(partition, "partition");
    assertJson(scan.state, "state");
  }
}

async function runsOnThreads(subject: ProviderUnderTest): Promise<void> {
  const [splitSize] = await splitSizes(subject);
  assert.deepEqual(await rowsOf(subject, { workers: 2, splitSize }), await rowsOf(subject));
}

function closesEarly(subject: ProviderUnderTest): Promise<void> {
  return assertNoLeak(() =>
    withFrame(subject, {}, async (df) => {
      const rows = df.rows();
      await rows.next();
      await rows.return(undefined);
    }),
  );
}

function cancels(subject: ProviderUnderTest): Promise<void> {
  return assertNoLeak(() =>
    withFrame(subject, {}, async (df) => {
      const controller = new AbortController();
      const batches = df.batches({ signal: controller.signal });
      await batches.next();
      controller.abort();
      await assert.rejects(batches.next(), { code: "CANCELLED" });
    }),
  );
}

/** A property that is undefined may go missing; anything else must come back as it went. */
function assertJson(value: unknown, place: string): void {
  if (value === null || ["undefined", "string", "boolean"].includes(typeof value) || Number.isFinite(value)) return;
  const isPlain = typeof value === "object" && [Object.prototype, null].includes(Object.getPrototypeOf(value));
  assert.ok(isPlain || (Array.isArray(value) && !value.includes(undefined)), `${place} does not survive JSON.`);
  for (const [key, member] of Object.entries(value as object)) assertJson(member, `${place}.${key}`);
}

function fieldPaths(fields: readonly Field[]): string[][] {
  return fields.flatMap(({ name, type }) => [
    [name],
    ...(isStruct(type) ? fieldPaths(type.fields).map((path) => [name, ...path]) : []),
  ]);
}

function valueAt(row: Row, path: readonly string[]): Value {
  return path.reduce<Value>((value, name) => (value as Row | null)?.[name] ?? null, row);
}
