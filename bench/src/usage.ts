// What a measurement's process has used, with the processes that it started, as DuckDB's. Only Linux shows those.
import { readdirSync, readFileSync } from "node:fs";

const IS_LINUX = process.platform === "linux";
const TICKS_PER_SECOND = 100;

function children(): string[] {
  if (!IS_LINUX) return [];
  return readdirSync("/proc/self/task").flatMap(
    (task) => procFile(`self/task/${task}/children`).match(/\d+/g)?.slice() ?? [],
  );
}

/** It is empty once the thread or process has ended. */
function procFile(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, "utf8");
  } catch {
    return "";
  }
}

function statusKiB(id: string, name: string): number {
  return Number(new RegExp(`${name}:\\s*(\\d+)`).exec(procFile(`${id}/status`))?.[1] ?? 0);
}

export const peakMB = (): number => (peakKiB() * 1024) / 1e6;

/** The sum of each process's own peak. The pages of the programs and libraries that they share count once. */
function peakKiB(): number {
  // On Linux, `maxRSS` starts at the size of the parent process.
  if (!IS_LINUX) return process.resourceUsage().maxRSS;
  const ids = ["self", ...children()];
  const shared = ids.map((id) => statusKiB(id, "RssFile"));
  const own = ids.map((id, index) => statusKiB(id, "VmHWM") - shared[index]);
  return own.reduce((sum, kib) => sum + kib, Math.max(...shared));
}

export function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  // After the name in parentheses come 11 other fields, then two of a process's own time and two of ended children's.
  const ticksOf = (id: string, first: number): number => {
    const fields = procFile(`${id}/stat`)
      .replace(/^.*\) /, "")
      .split(" ");
    return Number(fields[first] ?? 0) + Number(fields[first + 1] ?? 0);
  };
  const ticks = children().reduce((sum, id) => sum + ticksOf(id, 11), ticksOf("self", 13));
  return (user + system) / 1e6 + ticks / TICKS_PER_SECOND;
}
