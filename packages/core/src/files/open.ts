import type { Host, PackedFile } from "../plugin/contracts.js";
import type { FileStatus } from "../plugin/store.js";
import { Archive, type Container } from "./archive.js";
import { givenAway } from "./chunks.js";
import { detectCodec } from "./codecs/detect.js";
import type { GivenStream } from "./given/stream.js";
import { flowingStream } from "./given/stream-store.js";
import { PlainInput, type FileInput, type Split } from "./input.js";
import { openBytes, type Opened } from "./opened.js";

export interface InputOptions {
  readonly compression?: string;
  /** How many threads a codec may use. */
  readonly threads?: number;
  /** Set for text, where a last line that was listed half-written looks like a whole one. */
  readonly isText?: boolean;
  /** Whether an entry of an archive is not data, by its name in lower case. */
  readonly isStray?: (name: string) => boolean;
}

/** Opens a split of a plain file or, for a whole file that is compressed, each file within. */
export async function* openInputs(
  file: FileStatus,
  split: Split,
  host: Host,
  options: InputOptions,
): AsyncGenerator<FileInput> {
  const store = await host.store(file.path);
  const stream = flowingStream(store, file);
  if (stream) return yield* openStream(stream, host, options);
  const input = new PlainInput(store, file, split, host);
  let isPlain = true;
  const isWhole = split.start === 0 && split.end === undefined;
  for await (const opened of isWhole ? openWhole(input, file, host, options) : [input]) {
    isPlain = opened.size !== undefined;
    yield opened;
  }
  input.countAll();
  if (options.isText && isPlain && split.end === undefined && (await input.endsInGrowingLine())) {
    host.report("growing-file", () => ({
      file: file.path,
      offset: file.size,
      message: "the file was listed while its last line was being written, so that line was read in part",
      remedy: "Load it again to get the rest.",
    }));
  }
}

async function* openWhole(
  input: PlainInput,
  { path, size, modified }: FileStatus,
  host: Host,
  options: InputOptions,
): AsyncGenerator<FileInput> {
  const opened = await openBytes(input.read(), input);
  try {
    const seekable = { size, read: (start: number, end: number) => givenAway(input.range(start, end)) };
    const container: Container = { path, modified, size: () => size, open: (bytes) => openBytes(bytes) };
    yield* inputsWithin(opened, container, host, options, seekable);
  } finally {
    await opened.bytes.return!();
  }
}

async function* openStream(stream: GivenStream, host: Host, options: InputOptions): AsyncGenerator<FileInput> {
  const reading = new (await import("./given/reading.js")).StreamReading(stream, host);
  yield* reading.inputs((opened) => inputsWithin(opened, reading, host, options));
}

/** The file itself or, if it is compressed, each file within. */
async function* inputsWithin(
  opened: Opened,
  container: Container,
  host: Host,
  { compression, threads = 0, isStray }: InputOptions,
  seekable?: PackedFile["seekable"],
): AsyncGenerator<FileInput> {
  const { path, modified } = container;
  const codecs = await host.codecs();
  const codec = detectCodec(path, opened.head, codecs, compression);
  if (!codec) return yield opened.asInput(path, modified);
  const packed = { bytes: givenAway(opened.bytes), seekable, threads };
  yield* new Archive(container, codecs, host, isStray).unpack(path, codec, packed, 1);
}
