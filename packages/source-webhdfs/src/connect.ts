import { existsSync, readFileSync } from "node:fs";
import { Agent } from "node:http";
import { connect as connectTcp, isIP, type Socket } from "node:net";
import {
  connect as connectTls,
  createSecureContext,
  rootCertificates,
  type SecureContext,
  type TLSSocket,
} from "node:tls";
import type { Server } from "./address.js";
import { Failure } from "./failure.js";
import type { WebHdfsStoreOptions } from "./options.js";

const SYSTEM_BUNDLES = ["/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt", "/etc/ssl/cert.pem"];

let systemTrust: SecureContext | undefined;

/** Keeps connections to one server. A connection is handed over only after its certificate is accepted. */
export function createAgent(server: Server, options: WebHdfsStoreOptions): Agent {
  const agent = new Agent({ keepAlive: true });
  agent.createConnection = (_, done) => {
    open(server, options).then(
      (socket) => done!(null, socket),
      (error) => done!(error, undefined as never),
    );
    return undefined;
  };
  return agent;
}

async function open({ host, port, tls }: Server, options: WebHdfsStoreOptions): Promise<Socket> {
  const socket = tls
    ? connectTls({
        host,
        port,
        servername: isIP(host) ? undefined : host,
        secureContext: trust(options),
        rejectUnauthorized: false,
      })
    : connectTcp({ host, port });
  const timer = setTimeout(
    () => socket.destroy(new Error(`no connection within ${options.connectTimeout} ms`)),
    options.connectTimeout,
  );
  try {
    await new Promise((resolve, reject) => socket.once(tls ? "secureConnect" : "connect", resolve).on("error", reject));
    if (tls && options.certValidation !== "N") checkCertificate(socket as TLSSocket, options);
    return socket.setNoDelay();
  } catch (error) {
    socket.destroy();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

function checkCertificate(socket: TLSSocket, { certFingerprint: pins, caFile }: WebHdfsStoreOptions): void {
  const { fingerprint256 } = socket.getPeerCertificate();
  const plain = (fingerprint: string): string => fingerprint.replace(/^sha-?256|[^\da-f]/gi, "").toLowerCase();
  if (
    pins?.some((pin) => plain(pin) === plain(fingerprint256)) ||
    (socket.authorized && (!pins || caFile !== undefined))
  )
    return;
  const why = pins ? "it is not one of certFingerprint" : String(socket.authorizationError);
  throw new Failure(
    `the server's certificate is not trusted (${why}). If it is the right one, set certFingerprint=${fingerprint256}, or give its authority in caFile`,
    "fail",
    { code: "ACCESS_DENIED" },
  );
}

function trust({ caFile }: WebHdfsStoreOptions): SecureContext {
  if (caFile !== undefined) {
    if (!existsSync(caFile))
      throw new Failure(`the caFile ${caFile} does not exist`, "fail", { code: "INVALID_OPTION" });
    return createSecureContext({ ca: readFileSync(caFile) });
  }
  if (!systemTrust) {
    const files = [SYSTEM_BUNDLES.find(existsSync), process.env.NODE_EXTRA_CA_CERTS].filter(
      (file): file is string => file !== undefined && existsSync(file),
    );
    systemTrust = createSecureContext({
      ca:
        files.length > 0 && SYSTEM_BUNDLES.includes(files[0])
          ? files.map((file) => readFileSync(file))
          : [...rootCertificates, ...files.map((file) => readFileSync(file))],
    });
  }
  return systemTrust;
}
