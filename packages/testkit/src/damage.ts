// Checks that a provider never loses records in silence, when a file is damaged or changes under it.
import assert from "node:assert/strict";
import { rename, truncate, writeFile } from "node:fs/promises";
import { isDeepStrictEqual } from "node:util";
import { HeadraceError, type Row } from "@headrace/core";
import { withSampleCopy } from "./files.js";
import { withFrame, type ProviderUnderTest } from "./subject.js";

/** Fewer zeros than this can pass for text, or for filler. */
const LEAST_ZEROS = 16;
const PARTS = 8;

/** Zeroes one part of the sample after another, and then its middle half. */
export async function noticesZeros(subject: ProviderUnderTest): Promise<void> {
  if (subject.zerosAreFiller) return;
  return withSampleCopy(subject, async (path, bytes) => {
    const whole = (await unreportedRows(subject, path)) ?? [];
    const part = Math.max(LEAST_ZEROS, Math.ceil(bytes.length / PARTS));
    const starts = Array.from({ length: Math.floor(bytes.length / part) }, (_, index) => index * part);
    const ranges = [...starts.map((start) => [start, start + part]), [bytes.length >> 2, (3 * bytes.length) >> 2]];
    for (const [start, end] of ranges.filter(([from, to]) => to - from >= LEAST_ZEROS)) {
      await writeFile(path, Buffer.from(bytes).fill(0, start, end));
      const rows = await unreportedRows(subject, path);
      assert.ok(
        rows === undefined || rows.length >= whole.length,
        `With the bytes from ${start} to ${end} zeroed, ${rows?.length} of ${whole.length} rows came, and no report.`,
      );
    }
  });
}

/** Changes the sample between `load` and the action. The rows must be the listed ones, or come with a word. */
export function noticesChanges(subject: ProviderUnderTest): Promise<void> {
  const changes: Record<string, (path: string, bytes: Buffer) => Promise<void>> = {
    "cut in half": (path, bytes) => truncate(path, bytes.length >> 1),
    emptied: (path) => truncate(path),
    async rotated(path) {
      await rename(path, `${path}.1`);
      await writeFile(path, "");
    },
  };
  return withSampleCopy(subject, async (path, bytes) => {
    const listed = await unreportedRows(subject, path);
    for (const [name, change] of Object.entries(changes)) {
      await writeFile(path, bytes);
      const rows = await unreportedRows(subject, path, () => change(path, bytes));
      assert.ok(
        rows === undefined || isDeepStrictEqual(rows, listed),
        `The file was ${name} after it was loaded. That gave ${rows?.length} rows, and no error or report.`,
      );
    }
  });
}

/** The rows, or undefined if there was a report or one of our errors. */
async function unreportedRows(
  subject: ProviderUnderTest,
  input: string,
  afterLoad?: () => Promise<void>,
): Promise<Row[] | undefined> {
  let isReported = false;
  try {
    const rows = await withFrame(subject, { input, onReport: () => (isReported = true) }, async (df) => {
      await afterLoad?.();
      return df.collect();
    });
    return isReported ? undefined : rows;
  } catch (error) {
    if (error instanceof HeadraceError) return undefined;
    throw error;
  }
}
