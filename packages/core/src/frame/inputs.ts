// From what `load` is given to paths.
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { shareBlob, shareBytes } from "../files/given/bytes.js";
import { bytesIn } from "../files/given/feed.js";
import type { GivenInput } from "../files/given/serve.js";
import { isWebStream, openSource } from "../files/given/sources.js";
import { GivenStream } from "../files/given/stream.js";
import { hasWildcard } from "../files/glob.js";
import type { Host } from "../plugin/contracts.js";
import { FETCH_IT } from "../plugin/host.js";
import { explained, HeadraceError } from "../support/errors.js";

/** The command line sets this on a stream that it has waited for already, to the milliseconds that are left. */
const PATIENCE = Symbol.for("headrace.patience");
const TAKES =
  "Each path must be a string that is not empty. Other inputs are a URL, a Uint8Array, a Blob, a stream, or an async " +
  "iterable of bytes.";

/** The inputs of one `load`. */
export class Inputs {
  readonly paths: string[] = [];
  /** Those that no store has. */
  readonly given: GivenInput[] = [];
  /** The paths of URLs, which are never globs. */
  readonly #literals: string[] = [];

  /** Before it first waits, it has copied all bytes and taken hold of all streams. */
  async add(values: readonly unknown[]): Promise<void> {
    await Promise.all(values.map((value) => this.#add(value)));
  }

  /** A path that exists as it is written is not taken for a glob, so it is enough to refuse those that do not. */
  async checkLiterals(host: Host): Promise<void> {
    for (const file of this.#literals.filter(hasWildcard)) {
      if (await (await host.store(file)).stat(file)) continue;
      const message = "there is no such file or directory. A URL is never a glob: give a pattern as a string.";
      throw new HeadraceError("PATH_NOT_FOUND", message, { place: { file } });
    }
  }

  async #add(value: unknown): Promise<void> {
    if (typeof value === "string" && value !== "") return void this.paths.push(value);
    if (typeof value !== "object" || value === null) throw new HeadraceError("INVALID_ARGUMENT", TAKES);
    if (isUrl(value)) {
      this.#literals.push(pathOf(value));
      return void this.paths.push(pathOf(value));
    }
    const bytes = bytesIn(value);
    if (bytes) return void this.given.push(shareBytes(this.#name(value, "bytes"), bytes));
    if (isBlob(value)) {
      const file = this.#name(value, "blob");
      const shared = await shareBlob(file, value).catch((error) => {
        throw explained(error, "IO_FAILED", "the blob cannot be read", { file });
      });
      return void this.given.push(shared);
    }
    if (!isWebStream(value) && !(Symbol.asyncIterator in value))
      throw new HeadraceError("INVALID_ARGUMENT", "body" in value ? `${TAKES} Of a response, give its body.` : TAKES);
    const path = this.#name(value, "stream");
    const source = openSource(path, value as AsyncIterable<unknown>);
    this.given.push(new GivenStream(path, source, Reflect.get(value, PATIENCE)));
  }

  /** Adds a path such as `input://1/calls.csv`, from the input's place and any name that it has. */
  #name(input: object, kind: string): string {
    const { name, path } = input as { readonly name?: unknown; readonly path?: unknown };
    const own = [name, path].find((text) => typeof text === "string") ?? "";
    this.paths.push(`input://${this.paths.length + 1}/${basename(own.replaceAll("\\", "/")) || kind}`);
    return this.paths.at(-1)!;
  }
}

function isUrl(value: object): value is URL {
  return Object.prototype.toString.call(value) === "[object URL]";
}

function isBlob(value: object): value is Blob {
  return /^\[object (?:Blob|File)]$/.test(Object.prototype.toString.call(value));
}

/** No message quotes the URL, which may hold a secret. */
function pathOf(url: URL): string {
  const refuse = (cause: string): HeadraceError =>
    new HeadraceError("INVALID_ARGUMENT", `A ${url.protocol} URL ${cause}`);
  const isLocal = url.protocol === "file:";
  if (!isLocal && (url.username || url.password || url.search || url.hash)) {
    const remedy = /^https?:$/.test(url.protocol) ? FETCH_IT : "Give credentials as options, and escape ? and #.";
    throw refuse(`cannot have a user, a password, a query or a fragment. ${remedy}`);
  }
  if (!url.href.startsWith(`${url.protocol}//`)) throw refuse("names no file. Give scheme://host/path, or the bytes.");
  try {
    if (isLocal) return fileURLToPath(url.href);
    if (/%2f/i.test(url.pathname)) throw new URIError("a name holds a slash");
    return `${url.protocol}//${url.host}${decodeURIComponent(url.pathname)}`;
  } catch (error) {
    throw refuse(`does not stand for a path: ${(error as Error).message}.`);
  }
}
