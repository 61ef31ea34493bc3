import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { statSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { inTurns, measure, measureCommand } from "../measure.js";
import { atLeast, scaling, rate, speedup } from "../report.js";
import { cefFile } from "./cef.js";

const THROTTLED_RATE = 20e6;

/** Starts a server that runs until its standard input closes, and gives the address that it prints. */
async function start(running: ChildProcess[], script: string, ...args: string[]): Promise<string> {
  const child = spawn(process.execPath, [join(import.meta.dirname, script), ...args], {
    stdio: ["pipe", "pipe", "ignore"],
  });
  running.push(child);
  for await (const line of createInterface(child.stdout)) {
    const address = /127\.0\.0\.1:\d+/.exec(line);
    if (address) return address[0];
  }
  throw new Error(`${script} stopped. Run it by itself to see why.`);
}

export const prepare = cefFile;

export default async function webhdfs(): Promise<void> {
  const running: ChildProcess[] = [];
  try {
    const host = await start(running, "../../../integration/hdfs/serve.js");
    const api = (name: string, op: string): string =>
      `http://${host}/webhdfs/v1/${name}?op=${op}&user.name=${userInfo().username}`;
    const curl = (...args: string[]): string =>
      execFileSync("curl", ["--silent", "--show-error", "--fail", ...args]).toString();
    const path = await cefFile();
    const { size } = statSync(path);
    for (const name of ["once", "tenfold"]) curl("--location", "--upload-file", path, api(name, "CREATE"));
    for (let copy = 1; copy < 10; copy++)
      curl("--location", "--request", "POST", "--upload-file", path, api("tenfold", "APPEND"));

    const drain = (name: string, partitions: number, runs: number, map?: string): ReturnType<typeof measure> =>
      measure(["store", "drain", `webhdfs://${host}/${name}`, partitions, map], runs);
    const download = ["curl", "-sfL", "-o", "/dev/null", "-w", '{"bytes": %{size_download}}', api("tenfold", "OPEN")];
    const turns = inTurns({ theirs: () => measureCommand(download), ours: () => drain("tenfold", 4, 2) });
    const theirs = rate("curl", 10 * size, turns.theirs);
    const ours = rate("The store, 4 partitions", 10 * size, turns.ours);
    atLeast("The store / curl", speedup(ours, theirs), 0.8);
    scaling("The store", drain("once", 4, 1), drain("tenfold", 4, 1));

    const dataNode = new URL(curl("--output", "/dev/null", "--write-out", "%{redirect_url}", api("once", "OPEN")));
    const map = `${dataNode.host}=${await start(running, "../throttle.js", dataNode.port, String(THROTTLED_RATE))}`;
    const [one, four] = [1, 4].map((partitions) =>
      rate(`Throttled to 20 MB/s a connection, ${partitions} of them`, size, drain("once", partitions, 1, map)),
    );
    atLeast("Throttled: 4 partitions / 1", speedup(four, one), 3);
  } finally {
    await Promise.all(
      running.filter(({ exitCode }) => exitCode === null).map((child) => once(child.stdin!.end() && child, "exit")),
    );
  }
}
