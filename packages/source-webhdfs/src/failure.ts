import { printable, type ErrorCode } from "@headrace/core";

/** What to do about a failed request. */
export type Reaction = "fail" | "retry" | "failover";

/** A request that failed, before it is known whether that is final. */
export class Failure extends Error {
  readonly reaction: Reaction;
  readonly code: ErrorCode;
  readonly status?: number;

  constructor(
    message: string,
    reaction: Reaction = "fail",
    { code = "IO_FAILED", status }: { code?: ErrorCode; status?: number } = {},
  ) {
    super(message);
    this.reaction = reaction;
    this.code = code;
    this.status = status;
  }
}

const MAX_DETAIL = 300;

/** Goes by the exception, then by the message, and by the status last: HttpFS answers 500 for much that is final. */
export function failureOf(status: number, body: string): Failure {
  const remote = remoteException(body);
  if (!remote) return withoutException(status);
  const detail = `${remote.exception}: ${printable(remote.message.split("\n")[0].slice(0, MAX_DETAIL))}`;
  const said = `${remote.exception} ${remote.message}`;
  const as = (reaction: Reaction, code?: ErrorCode, remedy = ""): Failure =>
    new Failure(`the server answered ${status}, ${detail}${remedy}`, reaction, { code, status });
  if (remote.exception === "FileNotFoundException") return as("fail", "PATH_NOT_FOUND");
  if (remote.exception === "FileAlreadyExistsException") return as("fail", "PATH_EXISTS");
  if (/StandbyException|in state standby/.test(said))
    return as("failover", undefined, ". List every NameNode in the URL or in nameNodes");
  if (
    /RetriableException|SafeModeException|in safe mode|AlreadyBeingCreated|RecoveryInProgress|lease is currently owned/.test(
      said,
    )
  )
    return as("retry");
  if (/AccessControlException|SecurityException|AuthorizationException/.test(said) || status === 401)
    return as("fail", "ACCESS_DENIED", ". Check user.name, the credentials and the path's permissions");
  return as(status >= 500 && /^(Runtime|NullPointer|IllegalState)Exception$/.test(remote.exception) ? "retry" : "fail");
}

function remoteException(body: string): { readonly exception: string; readonly message: string } | undefined {
  try {
    const { exception, message } = JSON.parse(body).RemoteException;
    return { exception: printable(String(exception).slice(0, 100)), message: String(message ?? "") };
  } catch {
    return undefined;
  }
}

/** Filters and proxies answer with a page, or with nothing. A page may echo the request, so it is not shown. */
function withoutException(status: number): Failure {
  const as = (advice: string, reaction?: Reaction, code?: ErrorCode): Failure =>
    new Failure(`the server answered ${status} and gave no reason. ${advice}`, reaction, { code, status });
  if (status === 401 || status === 403) return as("Check userCred, bearerToken or kerberos", "fail", "ACCESS_DENIED");
  if (status === 404) return as("That is no missing file: check the port, and any gateway prefix before /webhdfs/v1");
  if (status === 400) return as("It may not accept a character in the path, or it may expect TLS");
  return as("Try again later", [429, 502, 503, 504].includes(status) ? "failover" : "fail");
}
