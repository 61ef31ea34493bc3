// `node:http` and not `fetch`, which fails on the "100 Continue" that a DataNode sends unasked.
import { once } from "node:events";
import { request, type Agent, type ClientRequest, type IncomingMessage } from "node:http";
import type { Server } from "./address.js";
import type { Credentials } from "./auth.js";
import { createAgent } from "./connect.js";
import { Failure } from "./failure.js";
import type { WebHdfsStoreOptions } from "./options.js";

export type Body = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

export interface Exchange {
  readonly method: string;
  readonly server: Server;
  /** The path and query, already encoded. */
  readonly target: string;
  readonly body?: Body;
  readonly signal: AbortSignal;
}

/** Single requests. The read timeout runs only while we wait for the server, never while it waits for us. */
export class Http {
  readonly #options: WebHdfsStoreOptions;
  readonly #credentials: Credentials;
  readonly #agents = new Map<string, Agent>();

  constructor(options: WebHdfsStoreOptions, credentials: Credentials) {
    this.#options = options;
    this.#credentials = credentials;
  }

  async send({ method, server, target, body, signal }: Exchange): Promise<IncomingMessage> {
    signal.throwIfAborted();
    const agent =
      this.#agents.get(server.origin) ??
      this.#agents.set(server.origin, createAgent(server, this.#options)).get(server.origin);
    const framing = body ? { "transfer-encoding": "chunked" } : method === "GET" ? {} : { "content-length": "0" };
    // Any other content type makes HttpFS refuse an upload, and Knox rewrite it.
    const headers = {
      host: server.origin.replace(/^\w+:\/\//, ""),
      "content-type": "application/octet-stream",
      "x-xsrf-header": "true",
      ...framing,
      ...(await this.#credentials.headers(server)),
    };
    const outgoing = request({ agent, host: server.host, port: server.port, method, path: target, headers });
    const abort = (): unknown => outgoing.destroy(new Error("the request was cancelled"));
    signal.addEventListener("abort", abort);
    outgoing.once("close", () => signal.removeEventListener("abort", abort));

    const answered = new Promise<IncomingMessage>((resolve, reject) =>
      outgoing.on("response", resolve).on("error", (error) => reject(networkFailure(error, server))),
    );
    answered.catch(() => undefined);
    try {
      // The server may refuse an upload at any point in it.
      const early = body && (await this.#upload(outgoing, body, answered));
      if (!early) outgoing.end();
      const response = early ?? (await this.#timed(answered, outgoing));
      if (early) response.once("close", () => outgoing.destroy());
      if (early && response.statusCode! < 300) throw new Failure("the server answered before it had the whole file");
      this.#credentials.remember(server, response.headers["set-cookie"]);
      return response;
    } catch (error) {
      outgoing.destroy();
      throw error;
    }
  }

  async *chunks(response: IncomingMessage): AsyncGenerator<Buffer> {
    const iterator = response[Symbol.asyncIterator]();
    try {
      for (let next; !(next = await this.#timed(iterator.next(), response)).done;) yield next.value;
    } catch (error) {
      throw new Failure(`the answer broke off: ${(error as Error).message}`, "retry");
    } finally {
      if (!response.complete) response.destroy();
    }
  }

  async text(response: IncomingMessage, limit: number): Promise<string> {
    const chunks: Buffer[] = [];
    for await (const chunk of this.chunks(response)) {
      if ((limit -= chunk.length) < 0)
        throw new Failure("the answer is longer than any that WebHDFS gives. Check the port and the prefix", "fail", {
          code: "LIMIT_EXCEEDED",
        });
      chunks.push(chunk);
    }
    return Buffer.concat(chunks).toString();
  }

  close(): void {
    for (const agent of this.#agents.values()) agent.destroy();
  }

  /** Gives the response if it came before the end. */
  async #upload(
    outgoing: ClientRequest,
    body: Body,
    answered: Promise<IncomingMessage>,
  ): Promise<IncomingMessage | undefined> {
    const over = new AbortController();
    answered.finally(() => over.abort()).catch(() => undefined);
    for await (const chunk of body) {
      if (!over.signal.aborted && chunk.length > 0 && !outgoing.write(chunk))
        await this.#timed(once(outgoing, "drain", { signal: over.signal }), outgoing).catch(() => answered);
      if (over.signal.aborted) return answered;
    }
    return undefined;
  }

  async #timed<T>(waiting: Promise<T>, stream: { destroy(error: Error): unknown }): Promise<T> {
    const { readTimeout } = this.#options;
    const timer = setTimeout(
      () => stream.destroy(new Error(`nothing came for ${readTimeout} ms (readTimeout)`)),
      readTimeout,
    );
    try {
      return await waiting;
    } finally {
      clearTimeout(timer);
    }
  }
}

function networkFailure(error: NodeJS.ErrnoException, { origin }: Server): Failure {
  if (error instanceof Failure) return error;
  const code = error.code ?? "";
  if (/^ERR_SSL|^EPROTO$/.test(code))
    return new Failure(`${origin} does not speak TLS as expected (${code}). Check the port`);
  if (code.startsWith("HPE_"))
    return new Failure(
      `${origin} does not speak plain HTTP. Check the port (8020 and 9000 are for RPC), or set certValidation=Y`,
    );
  return new Failure(`${origin} cannot be reached: ${code || error.message}`, "failover");
}
