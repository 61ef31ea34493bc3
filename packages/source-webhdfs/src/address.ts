// Paths are never given to `new URL`, which would take a glob's "?" for a query and undo "%2e".
import { HeadraceError, quoted } from "@headrace/core";
import type { WebHdfsStoreOptions } from "./options.js";

const API = "/webhdfs/v1";

/** A server. `origin` is `http://host:port` or `https://host:port`. */
export interface Server {
  readonly origin: string;
  readonly tls: boolean;
  readonly host: string;
  readonly port: number;
}

/** A path as the user wrote it, taken apart. */
export interface Address {
  /** The scheme, the hosts and any gateway prefix: what stands before the HDFS path. */
  readonly base: string;
  /** The gateway prefix and `/webhdfs/v1`. */
  readonly api: string;
  readonly path: string;
  readonly servers: readonly Server[];
}

export function parseAddress(url: string, options: WebHdfsStoreOptions): Address {
  const [, start, scheme, authority, rest] = /^((\w+):\/\/([^/]*))(.*)$/s.exec(url)!;
  const [, prefix, inner] = /^(.*?)\/webhdfs\/v1(\/.*|)$/s.exec(rest) ?? [];
  const names: string[] = [];
  for (const name of (inner ?? rest).split("/")) {
    if (name === "..") names.pop();
    else if (name !== "" && name !== ".") names.push(name);
  }
  const tls =
    scheme.toLowerCase() === "swebhdfs" ||
    (options.certValidation ?? options.caFile ?? options.certFingerprint) !== undefined;
  const defaultPort = prefix ? 8443 : tls ? 9871 : 9870;
  return {
    base: start + (prefix === undefined ? "" : prefix + API),
    api: encodePath(prefix ?? "") + API,
    path: `/${names.join("/")}`,
    servers: (options.nameNodes ?? authority.split(",")).map((host) => parseServer(host, tls, defaultPort)),
  };
}

export function parseServer(authority: string, tls: boolean, defaultPort = tls ? 443 : 80): Server {
  const [, host, port = defaultPort] = /^([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?$/i.exec(authority) ?? [];
  if (host === undefined || Number(port) > 65_535)
    throw new HeadraceError(
      "INVALID_ARGUMENT",
      `${quoted(authority.replace(/.*@/s, ""))} is not a host, or host:port.`,
    );
  return {
    origin: `http${tls ? "s" : ""}://${host.toLowerCase()}:${Number(port)}`,
    tls,
    host: host.replace(/[[\]]/g, ""),
    port: Number(port),
  };
}

/** Splits a redirect into its server and the rest, which stays exactly as it is. */
export function parseLocation(
  location: string,
  from: Server,
  dataNodeMap: readonly string[] = [],
): { readonly server: Server; readonly target: string } {
  const [, scheme, authority, rest] = /^(?:(https?):\/\/([^/?]*))?(.*)$/is.exec(location)!;
  // Headers arrive as Latin-1, and a request line may hold only visible ASCII.
  const target = (rest || "/").replace(
    /[^\x21-\x7e]/g,
    (char) => `%${char.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
  if (scheme === undefined) return { server: from, target };
  const named = parseServer(authority, scheme.toLowerCase() === "https");
  const entries = new Map(dataNodeMap.map((entry) => entry.toLowerCase().split("=", 2) as [string, string]));
  const mapped = entries.get(`${named.host.toLowerCase()}:${named.port}`) ?? entries.get(named.host.toLowerCase());
  return { server: mapped === undefined ? named : parseServer(mapped, named.tls, named.port), target };
}

/** Escapes all but letters, digits, `-._~` and `=`, which some servers fail to decode in Hive's directory names. */
export function encodePath(path: string): string {
  return encodeValue(path).replace(/%2F|%3D/g, decodeURIComponent);
}

export function encodeValue(text: string): string {
  return Buffer.from(text)
    .toString("latin1")
    .replace(/[^\w.~-]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`);
}
