import type { IncomingMessage } from "node:http";
import { setTimeout } from "node:timers/promises";
import { HeadraceError, type StoreHost } from "@headrace/core";
import { encodePath, encodeValue, parseLocation, type Address, type Server } from "./address.js";
import { Credentials } from "./auth.js";
import { Failure, failureOf } from "./failure.js";
import { Http, type Body } from "./http.js";
import type { WebHdfsStoreOptions } from "./options.js";

const MAX_REDIRECTS = 5;
const MAX_DELAY_MILLIS = 15_000;
const MAX_ERROR_BYTES = 1 << 20;
const MAX_JSON_BYTES = 256 << 20;

/** For each list of NameNodes, the index of the one that answered last. */
const activeNodes = new Map<string, number>();

export interface Operation {
  readonly method: "GET" | "PUT" | "DELETE";
  readonly op: string;
  readonly query?: Readonly<Record<string, string | number | undefined>>;
}

/** Operations on HDFS paths: redirects, retries and failover. */
export class Client {
  readonly http: Http;
  readonly options: WebHdfsStoreOptions;
  readonly signal: AbortSignal;
  readonly #credentials: Credentials;

  constructor(options: WebHdfsStoreOptions, { signal }: StoreHost) {
    this.options = options;
    this.signal = signal;
    this.#credentials = new Credentials(options);
    this.http = new Http(options, this.#credentials);
  }

  /**
   * Tries something until it works or the retries run out, moving on through the NameNodes. `progressed` lets a long
   * transfer earn its retries back. Whatever is thrown at the end is one of our errors, with no secret in it.
   */
  async attempt<T>(
    address: Address,
    op: string,
    work: (server: Server, progressed: () => void) => Promise<T>,
    signal = this.signal,
  ): Promise<T> {
    const { servers } = address;
    const key = servers.map(({ origin }) => origin).join();
    const { retries, retryDelay } = this.options;
    let [index, rounds, hops] = [activeNodes.get(key) ?? 0, 0, 0];
    for (const server of servers) this.#credentials.configure(server);
    for (;;) {
      try {
        const result = await work(servers[index], () => (rounds = 0));
        activeNodes.set(key, index);
        return result;
      } catch (error) {
        if (signal.aborted) throw new HeadraceError("CANCELLED", "The action was cancelled.", { cause: signal.reason });
        if (!(error instanceof Failure)) throw error;
        if (error.reaction === "fail" && error.status) activeNodes.set(key, index);
        if (error.reaction === "failover") index = (index + 1) % servers.length;
        if (error.reaction === "failover" && ++hops % servers.length !== 0) continue;
        if (error.reaction === "fail" || rounds === retries) throw this.error(address, op, error, rounds);
        await setTimeout(Math.min(MAX_DELAY_MILLIS, retryDelay * 2 ** rounds++), undefined, { signal }).catch(
          () => undefined,
        );
      }
    }
  }

  error({ base, path }: Address, op: string, failure: Failure, retries = 0): HeadraceError {
    const message = `${op} failed${retries > 0 ? `, after ${retries} retries` : ""}: ${this.#credentials.redact(failure.message)}`;
    return new HeadraceError(failure.code, message.replace(/\.?$/, "."), {
      place: { file: base + path },
      cause: failure.status && { status: failure.status },
    });
  }

  /** An operation whose answer is JSON, or empty. */
  json<T>(address: Address, operation: Operation): Promise<T | undefined> {
    return this.attempt(address, operation.op, async (server) => this.jsonOnce<T>(address, server, operation));
  }

  async jsonOnce<T>(address: Address, server: Server, operation: Operation): Promise<T | undefined> {
    const text = await this.http.text(await this.send(address, server, operation), MAX_JSON_BYTES);
    try {
      return text === "" ? undefined : JSON.parse(text);
    } catch {
      // A listing that fails late is cut off, under status 200.
      throw text.startsWith("{")
        ? new Failure("the answer was cut off", "retry")
        : new Failure("the answer is not JSON. Check the port and the prefix");
    }
  }

  /** Follows redirects to a successful response. A body is not touched until a redirect says where it should go. */
  async send(
    { api, path }: Address,
    first: Server,
    { method, op, query }: Operation,
    body?: Body,
    signal = this.signal,
  ): Promise<IncomingMessage> {
    const pairs = Object.entries({ op, ...query, ...this.#credentials.query }).filter(
      ([, value]) => value !== undefined,
    );
    let hop = {
      server: first,
      target: `${api}${encodePath(path)}?${pairs.map(([name, value]) => `${name}=${encodeValue(String(value))}`).join("&")}`,
    };
    for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
      const uploading = body !== undefined && hops > 0;
      const response = await this.http
        .send({ ...hop, method, signal, body: uploading ? body : undefined })
        .catch((error) => {
          throw error instanceof Failure && hop.server.origin !== first.origin ? atDataNode(error) : error;
        });
      const { statusCode: status = 0, headers } = response;
      if (status < 300 && (uploading || !body)) return response;
      const text = await this.http.text(response, MAX_ERROR_BYTES);
      if (status === 401 && this.#credentials.forget(hop.server))
        throw new Failure("the session has expired", "retry", { code: "ACCESS_DENIED", status });
      if (status >= 400) throw failureOf(status, text);
      if (headers.location === undefined || status < 300 || uploading)
        throw new Failure(`the server answered ${status}, which is not how an upload or a redirect goes`);
      const next = parseLocation(headers.location, hop.server, this.options.dataNodeMap);
      if (hop.server.tls && !next.server.tls)
        throw new Failure(`the server redirected from HTTPS to ${next.server.origin}, which is not encrypted`, "fail", {
          code: "ACCESS_DENIED",
        });
      hop = next;
    }
    throw new Failure(`there were more than ${MAX_REDIRECTS} redirects`, "fail", { code: "LIMIT_EXCEEDED" });
  }
}

function atDataNode(failure: Failure): Failure {
  if (failure.reaction === "fail") return failure;
  return new Failure(
    `the DataNode ${failure.message}. If it has another address from here, give that in dataNodeMap`,
    "retry",
  );
}
