import assert from "node:assert/strict";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import {
  createContext,
  defineFileSource,
  columnFromValues,
  HeadraceError,
  recordBlock,
  toSchema,
} from "@headrace/core";
import type { DataSourceProvider } from "@headrace/core";
import { withFolder } from "./files.js";
import { defineSuite, type TestRunner } from "./suite.js";

/** What `describeCodec` checks. */
export interface CodecUnderTest {
  /** The module that exports the codec. Leave it out for one that core has. */
  readonly module?: string;
  /** The set-up module of each context, as `createContext` takes it in `setup`. */
  readonly setupModule?: string | URL;
  /** The codec's name. */
  readonly codec: string;
  /** The path of a packed file, best of some hundred kilobytes when it is unpacked. */
  readonly sample: string;
  /** What it holds. For an archive, its files one after another. */
  readonly content: Uint8Array | string;
  /** False if the format has no checksum, and so cannot notice every damage. */
  readonly checksums?: boolean;
}

const PLACES = 12;

/**
 * Defines the tests that every codec must pass.
 *
 * @example
 * describeCodec("zlib", { module: "./zlib.ts", codec: "zlib", sample: "lines.zz", content });
 */
export function describeCodec(title: string, subject: CodecUnderTest, runner?: TestRunner): void {
  const checks = {
    "unpacks the sample, and leaves alone what it has yielded": async () => {
      const unpacked = await unpack(subject, await readFile(subject.sample));
      assert.ok(unpacked.equals(Buffer.from(subject.content)), "The bytes differ from the content.");
    },
    "refuses input that is cut short": () => spoil(subject, "cut at", (bytes, at) => bytes.subarray(0, at)),
    ...(subject.checksums !== false && {
      "refuses input that is damaged": () =>
        spoil(subject, "changed at", (bytes, at) => Buffer.from(bytes).fill(~bytes[at] & 0xff, at, at + 1)),
    }),
  };
  defineSuite(`${title} conforms as a codec`, checks, runner);
}

/** Some bytes are of no account, such as padding or a time, so the whole content is a right answer too. */
async function spoil(
  subject: CodecUnderTest,
  how: string,
  change: (bytes: Buffer, at: number) => Buffer,
): Promise<void> {
  const bytes = await readFile(subject.sample);
  for (let place = 1; place <= PLACES; place++) {
    const at = Math.floor(((bytes.length - 1) * place) / PLACES);
    const unpacked = await unpack(subject, change(bytes, at)).catch((error) => {
      if (!(error instanceof HeadraceError)) throw error;
    });
    assert.ok(
      !unpacked || unpacked.equals(Buffer.from(subject.content)),
      `Input ${how} ${at} gave other bytes, and no error.`,
    );
  }
}

const schema = toSchema("bytes binary");

/** A row for each file within, made only once all of its chunks have come. */
const wholeFiles: DataSourceProvider = defineFileSource({
  name: "whole-files",
  binary: true,
  schema,
  async *frame(input) {
    const chunks: Uint8Array[] = [];
    for await (const chunk of input.read()) chunks.push(chunk);
    const bytes = Buffer.concat(chunks);
    yield recordBlock(bytes, 0, () => [0, bytes.length]);
  },
  createDecoder: () => ({
    decode: ({ bytes }) => [{ schema, numRows: 1, columns: [columnFromValues("bytes", "binary", [bytes])] }],
  }),
});

function unpack({ module, setupModule, codec }: CodecUnderTest, packed: Uint8Array): Promise<Buffer> {
  return withFolder(async (folder) => {
    const context = createContext({ workers: 0, setup: setupModule });
    await context.register(wholeFiles);
    if (module !== undefined) await context.register(module);
    await writeFile(join(folder, "packed"), packed);
    const df = await context.read.format(wholeFiles.name).option("compression", codec).load(join(folder, "packed"));
    return Buffer.concat((await df.collect()).map(({ bytes }) => bytes as Uint8Array));
  });
}
