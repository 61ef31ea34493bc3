import { HeadraceError } from "@headrace/core";
import { parseServer, type Server } from "./address.js";
import { Failure } from "./failure.js";
import type { WebHdfsStoreOptions } from "./options.js";

interface Kerberos {
  initializeClient(service: string, options: object): Promise<{ step(challenge: string): Promise<string> }>;
  readonly GSS_MECH_OID_SPNEGO: number;
}

/** Who the user is, and which servers may be told. */
export class Credentials {
  readonly #options: WebHdfsStoreOptions;
  readonly #trusted: Set<string>;
  readonly #cookies = new Map<string, Map<string, string>>();
  readonly #secrets: readonly string[];

  constructor(options: WebHdfsStoreOptions) {
    const { userCred, bearerToken, delegationToken, doas, trustedOrigins = [] } = options;
    if (userCred !== undefined && !userCred.includes(":"))
      throw new HeadraceError("INVALID_OPTION", "userCred must be user:password.");
    if (bearerToken !== undefined && /[^\x21-\x7e]/.test(bearerToken))
      throw new HeadraceError("INVALID_OPTION", "bearerToken has a blank or a character that a header cannot hold.");
    if (delegationToken !== undefined && doas !== undefined)
      throw new HeadraceError(
        "INVALID_OPTION",
        "A delegation token already says who you are, so it cannot go with doas.",
      );
    this.#options = options;
    this.#trusted = new Set(
      trustedOrigins.map(
        (origin) => parseServer(origin.replace(/^\w+:\/\/|\/$/g, ""), !origin.startsWith("http://")).origin,
      ),
    );
    const password = userCred?.slice(userCred.indexOf(":") + 1);
    this.#secrets = [
      userCred && Buffer.from(userCred).toString("base64"),
      userCred,
      bearerToken,
      delegationToken,
      password && password.length > 3 ? password : "",
    ].filter((secret) => !!secret) as string[];
  }

  /** Marks a server as one that the user named, and refuses if that would expose a secret. */
  configure({ origin, tls }: Server): void {
    if (!tls && this.#isSecret && !this.#options.allowInsecureAuth) {
      throw new HeadraceError(
        "INVALID_OPTION",
        `Credentials would go to ${origin} unencrypted. Use swebhdfs:// or certValidation=Y, or set allowInsecureAuth=true.`,
      );
    }
    this.#trusted.add(origin);
  }

  /** For the first hop only: a NameNode puts what is needed into its redirect. */
  get query(): Record<string, string | undefined> {
    const { delegationToken, doas, "user.name": user } = this.#options;
    return delegationToken === undefined ? { "user.name": user, doas } : { delegation: delegationToken };
  }

  async headers(server: Server): Promise<Record<string, string>> {
    const { userCred, bearerToken, kerberos, allowInsecureAuth } = this.#options;
    if (!this.#trusted.has(server.origin) || (this.#isSecret && !server.tls && !allowInsecureAuth)) return {};
    const cookie = [...(this.#cookies.get(server.origin)?.values() ?? [])].join("; ");
    const basic = userCred && `Basic ${Buffer.from(userCred).toString("base64")}`;
    const authorization =
      basic || (bearerToken && `Bearer ${bearerToken}`) || (kerberos && `Negotiate ${await negotiate(server.host)}`);
    return { ...(authorization && { authorization }), ...(cookie && { cookie }) };
  }

  /** A session's cookie spares a gateway its directory look-ups. */
  remember({ origin }: Server, setCookies: readonly string[] = []): void {
    const jar = this.#cookies.get(origin) ?? new Map<string, string>();
    for (const [pair] of setCookies.map((line) => line.split(";"))) jar.set(pair.split("=")[0], pair);
    if (jar.size > 0 && jar.size < 20) this.#cookies.set(origin, jar);
  }

  /** Gives true if there was a cookie, which may have been what the server refused. */
  forget({ origin }: Server): boolean {
    return this.#cookies.delete(origin);
  }

  redact(text: string): string {
    return this.#secrets.reduce(
      (redacted, secret) => redacted.replaceAll(secret, "***"),
      text.replace(/\b(delegation|token|_)=[^&\s"]+/g, "$1=***"),
    );
  }

  get #isSecret(): boolean {
    return this.#secrets.length > 0 || this.#options.kerberos;
  }
}

/** A new token for each request, since a server takes a repeated one for a replay. */
async function negotiate(host: string): Promise<string> {
  const name = "kerberos";
  const module = await import(name).catch(() => undefined);
  if (!module)
    throw new Failure('kerberos=true needs the package "kerberos". Install it beside Headrace', "fail", {
      code: "INVALID_OPTION",
    });
  const kerberos: Kerberos = module.default ?? module;
  try {
    return await (
      await kerberos.initializeClient(`HTTP${process.platform === "win32" ? "/" : "@"}${host}`, {
        mechOID: kerberos.GSS_MECH_OID_SPNEGO,
      })
    ).step("");
  } catch (error) {
    throw new Failure(`Kerberos failed: ${(error as Error).message}. Run kinit`, "fail", { code: "ACCESS_DENIED" });
  }
}
