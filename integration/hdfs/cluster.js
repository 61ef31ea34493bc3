import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdirSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { isStale } from "../../scripts/stale.js";

const CACHE = join(import.meta.dirname, "../../.cache/hdfs");
const OPENED = ["lang", "lang.reflect", "io", "net", "nio", "util", "util.concurrent", "security"].map(
  (name) => `--add-opens=java.base/java.${name}=ALL-UNNAMED`,
);

/** Starts a real HDFS on loopback. It needs Java 17 and Maven, and fetches Hadoop the first time. */
export async function startCluster(blockSize = 4096) {
  const [pom, classPath, logPath] = [
    join(import.meta.dirname, "pom.xml"),
    join(CACHE, "classpath"),
    join(CACHE, "cluster.log"),
  ];
  mkdirSync(CACHE, { recursive: true });
  if (isStale(classPath, [pom]))
    execFileSync(
      "mvn",
      ["-q", "-B", "-f", pom, "dependency:build-classpath", `-Dmdep.outputFile=${classPath}`, "-Dmdep.regenerateFile"],
      { stdio: "inherit" },
    );

  const data = mkdtempSync(join(tmpdir(), "headrace-hdfs-"));
  const log = openSync(logPath, "w");
  const flags = [...OPENED, "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn", "-cp", readFileSync(classPath, "utf8")];
  const java = spawn(
    "java",
    [...flags, join(import.meta.dirname, "Cluster.java"), join(data, "dfs"), String(blockSize)],
    { cwd: data, stdio: ["pipe", "pipe", log] },
  );
  closeSync(log);
  const exited = once(java, "exit");
  const lines = createInterface(java.stdout)[Symbol.asyncIterator]();
  async function said(word) {
    for (let line; !(line = await lines.next()).done;)
      if (line.value.startsWith(word)) return line.value.split(" ").slice(1);
    throw new Error(`The cluster stopped:\n${readFileSync(logPath, "utf8").slice(-3000)}`);
  }
  return {
    nameNodes: (await said("ports")).map((port) => `127.0.0.1:${port}`),
    superuser: userInfo().username,
    async activate(index) {
      java.stdin.write(`${index}\n`);
      await said("active");
    },
    async stop() {
      java.stdin.end();
      await exited;
      rmSync(data, { recursive: true, force: true });
    },
  };
}
