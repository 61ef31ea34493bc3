// Bytes and streams that `load` was given. Each gets a path and a store of its own, so formats read them as files.
import type { PluginHost } from "../../plugin/host.js";
import { originOf } from "../../plugin/store.js";
import { bytesStore, type GivenBytes } from "./bytes.js";
import type { GivenStream } from "./stream.js";
import { StreamStore } from "./stream-store.js";

export type GivenInput = GivenBytes | GivenStream;

/** Lets a host's plugins read these inputs by their paths. */
export function serveInputs(host: PluginHost, inputs: readonly GivenInput[] = []): void {
  for (const input of inputs)
    host.lend(originOf(input.path), isStream(input) ? new StreamStore(input, host) : bytesStore(input));
}

export function streamsOf(inputs: readonly GivenInput[] = []): GivenStream[] {
  return inputs.filter(isStream);
}

function isStream(input: GivenInput): input is GivenStream {
  return !("memory" in input);
}
