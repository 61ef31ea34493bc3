// A third-party format that can be told to go wrong: four partitions of 100 numbers each, in batches of 10.
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { batchFromRows, toSchema, Type } from "headrace";

const parentOf = (pid) => Number(readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ")[1]);

/** The nearest Java process above this one. */
function executor() {
  let pid = process.pid;
  while (pid > 1 && readFileSync(`/proc/${pid}/comm`, "utf8") !== "java\n") pid = parentOf(pid);
  return pid;
}

const FAULTS = {
  exit: () => process.exit(0),
  killOnce(marker) {
    if (existsSync(marker)) return;
    writeFileSync(marker, "");
    process.kill(process.pid, "SIGKILL");
  },
  async hang(marker) {
    appendFileSync(marker, String(process.pid));
    await setTimeout(600_000);
  },
};

export default {
  apiVersion: 1,
  name: "numbers",
  options: Type.Object({
    fault: Type.Optional(Type.Enum(Object.keys(FAULTS))),
    marker: Type.Optional(Type.String()),
    token: Type.Optional(Type.String({ secret: true })),
  }),
  inferSchema: () => ({ schema: toSchema("n int, price decimal(5,2), day date, secrets string, executor int") }),
  planPartitions: () => ({ partitions: [0, 100, 200, 300] }),
  async *readPartition(start, { schema, options: { fault, marker, token } }) {
    console.log("What a plugin prints must not get into the rows.");
    const rest = ["1.25", new Date("2024-03-17"), `${token} ${process.env.NUMBERS_TOKEN}`, executor()];
    for (let n = start; n < start + 100; n += 10) {
      if (n === 250) await FAULTS[fault]?.(marker);
      yield batchFromRows(
        schema,
        Array.from({ length: 10 }, (_, index) => [n + index, ...rest]),
      );
    }
  },
};
