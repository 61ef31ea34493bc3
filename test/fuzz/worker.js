// Runs cases, and says which one it is at in shared memory, where a hang or a crash cannot hide it.
import { inspect } from "node:util";
import { parentPort, workerData } from "node:worker_threads";
import { HeadraceError } from "headrace";
import { Random } from "./random.js";

const { module, target, seed, from, to, until, current } = workerData;
const { make, run } = (await import(module)).TARGETS[target];

/** An error of ours that explains bad input, and is not a crash in a wrapper. */
function isRefusal(error) {
  const crashes = [TypeError, RangeError, WebAssembly.RuntimeError];
  for (let cause = error; cause; cause = cause.cause) if (crashes.some((kind) => cause instanceof kind)) return false;
  return error instanceof HeadraceError && !["PLUGIN_FAILED", "WORKER_FAILED"].includes(error.code);
}

for (let index = from; index < to && Date.now() < until; index++) {
  Atomics.store(current, 0, index);
  const input = make(new Random(`${target} ${seed} ${index}`));
  try {
    await run(input);
    parentPort.postMessage({ outcome: "accepted" });
  } catch (error) {
    if (isRefusal(error)) parentPort.postMessage({ outcome: "refused" });
    else parentPort.postMessage({ fault: { index, detail: inspect({ error, input }, { maxStringLength: 3000 }) } });
  }
}
Atomics.store(current, 0, to);
