// For `node --import`: prints the process's peak memory as JSON when it ends.
import { isMainThread } from "node:worker_threads";
import { peakMB } from "./usage.js";

if (isMainThread) process.on("exit", () => console.log(JSON.stringify({ peakMB: peakMB() })));
