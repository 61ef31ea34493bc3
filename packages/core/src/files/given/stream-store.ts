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

  read(_: FileStatus, start: number, end: number): AsyncIterable<Uint8Array> {
    if (end === 0 && this.stream.size === undefined) throw sizeUnknown(this.stream.path);
    return this.stream.read(start, end, this.#host.signal);
  }
}

/** For a provider that took a stream's size of 0 at its word. */
export function sizeUnknown(file: string): HeadraceError {
  const message = "this format needs the size of its input, which a stream does not tell. Load a Buffer or a file.";
  return new HeadraceError("INVALID_ARGUMENT", message, { place: { file } });
}
