import type { Host } from "../../plugin/contracts.js";
import type { FileStatus, Store } from "../../plugin/store.js";
import { HeadraceError } from "../../support/errors.js";
import type { GivenStream } from "./stream.js";

/** A stream as one file, which can be read once beyond its sample. File sources know it, and use `StreamReading`. */
export class StreamStore implements Store {
  readonly stream: GivenStream;
  readonly #host: Host;

  constructor(stream: GivenStream, host: Host) {
    this.stream = stream;
    this.#host = host;
  }

  async stat(asked: string): Promise<FileStatus | undefined> {
    const { path, size = 0 } = this.stream;
    return asked === path ? { path, size, isDirectory: false } : undefined;
  }

  async list(): Promise<FileStatus[]> {
    return [];
  }

  async *read(_: FileStatus, start: number, end: number): AsyncGenerator<Uint8Array> {
    const { stream } = this;
    if (end === 0 && stream.size === undefined) throw sizeUnknown(stream.path);
    let position = start;
    for await (const chunk of stream.read(start, end, this.#host.signal)) {
      position += chunk.length;
      yield chunk;
    }
    if (position < end && stream.isCut) stream.noteSampleEnd(false);
  }
}

/** The stream behind a file, unless it had ended within its sample when it was listed. Then it is like any file. */
export function flowingStream(store: Store, { size }: FileStatus): GivenStream | undefined {
  return store instanceof StreamStore && size === 0 ? store.stream : undefined;
}

/** For a provider that took a stream's size of 0 at its word. */
export function sizeUnknown(file: string): HeadraceError {
  const message = "this format needs the size of its input, which a stream does not tell. Load a Buffer or a file.";
  return new HeadraceError("INVALID_ARGUMENT", message, { place: { file } });
}
