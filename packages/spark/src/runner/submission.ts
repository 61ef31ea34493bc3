import { spawn, type ChildProcess } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { HeadraceError, printable } from "@headrace/core";
import type { SparkOptions } from "../options.js";

const APPLICATION = fileURLToPath(new URL("../../python/submit.py", import.meta.url));
const LOG_LINES = 15;
const STOP_MILLIS = 20_000;

/** One run of `spark-submit`. Its Python program calls back on a socket in a private directory, and ends with it. */
export class Submission {
  /** Settles when the process has gone, with the error for any work that it left. */
  readonly ended: Promise<HeadraceError>;
  readonly #child: ChildProcess;
  readonly #log: string[] = [];

  constructor(
    { master, conf = {}, sparkSubmit = defaultProgram(), onLog }: SparkOptions,
    connect: (socket: Socket) => void,
  ) {
    const folder = mkdtempSync(join(tmpdir(), "headrace-spark-"));
    const [address, properties] = [join(folder, "socket"), join(folder, "properties")];
    writeFileSync(properties, propertiesText({ "spark.app.name": "Headrace", ...conf }), { mode: 0o600 });
    const cleanUp = (): void => {
      process.off("exit", cleanUp);
      server.close();
      rmSync(folder, { recursive: true, force: true });
    };
    const server = createServer((socket) => {
      cleanUp();
      connect(socket.unref());
    });
    server.listen(address).unref();
    process.once("exit", cleanUp);

    const flags = ["--master", master, "--deploy-mode", "client", "--properties-file", properties];
    // In a process group of its own, so that Ctrl-C cancels jobs in good order.
    const child = (this.#child = spawn(sparkSubmit, [...flags, "--load-spark-defaults", APPLICATION, address], {
      stdio: ["ignore", "pipe", "pipe"],
      detached: true,
    }));
    for (const output of [child.stdout, child.stderr]) {
      createInterface((output as Socket).unref()).on("line", (line) => {
        onLog?.(line);
        if (!/^\s+(at |\.\.\. \d+ more)/.test(line) && this.#log.push(line) > LOG_LINES) this.#log.shift();
      });
    }
    this.ended = new Promise<HeadraceError>((resolve) => {
      const fail = (message: string, cause?: Error): void =>
        resolve(new HeadraceError("WORKER_FAILED", message, { cause }));
      server.on("error", (cause) => fail(`Cannot listen at ${address}: ${cause.message}. Set TMPDIR.`, cause));
      child.on("error", (cause) =>
        fail(
          `Cannot run ${sparkSubmit}: ${cause.message}. Install Spark 4 or PySpark, and set SPARK_HOME or put spark-submit on the PATH.`,
          cause,
        ),
      );
      child.on("exit", (code, signal) => {
        const report = (): void =>
          fail([`spark-submit stopped (${signal ?? `exit code ${code}`}).`, ...this.#log.map(printable)].join("\n"));
        // The last of the log is still on its way, unless an orphan holds the pipes open.
        const timer = setTimeout(report, 1000);
        child.on("close", () => {
          clearTimeout(timer);
          report();
        });
      });
    }).finally(() => {
      cleanUp();
      this.#kill("SIGKILL");
    });
  }

  keepAlive(wanted: boolean): void {
    if (wanted) this.#child.ref();
    else this.#child.unref();
  }

  /** `told` is whether the program has been asked to end. */
  async stop(told: boolean): Promise<void> {
    if (!told) this.#kill("SIGTERM");
    const timer = setTimeout(() => this.#kill("SIGKILL"), STOP_MILLIS);
    await this.ended;
    clearTimeout(timer);
  }

  #kill(signal: NodeJS.Signals): void {
    try {
      if (this.#child.pid !== undefined) process.kill(-this.#child.pid, signal);
    } catch {
      // The whole group has gone already.
    }
  }
}

function defaultProgram(): string {
  return process.env.SPARK_HOME ? join(process.env.SPARK_HOME, "bin/spark-submit") : "spark-submit";
}

/** In Java's properties format, where any character may be written as its code. */
function propertiesText(conf: NonNullable<SparkOptions["conf"]>): string {
  const escaped = (text: string): string =>
    text.replace(/[^\w.]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return Object.entries(conf)
    .map(([name, value]) => `${escaped(name)}=${escaped(String(value))}\n`)
    .join("");
}
