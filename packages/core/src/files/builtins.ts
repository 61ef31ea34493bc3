// The store and codecs of every context. Each codec's work loads when a file first needs them.
import type { Codec } from "../plugin/contracts.js";
import type { PluginReference } from "../plugin/registry.js";
import { asBuffer, startsWith } from "../support/bytes.js";
import { localStore } from "./local/store.js";

/** By name, since in the bundle this code may stand in a shared chunk. */
const module = new URL("builtins.js", import.meta.url).href;

const gzip: Codec = {
  apiVersion: 1,
  name: "gzip",
  extensions: [".gz", ".gzip"],
  matches: (head) => startsWith(head, [0x1f, 0x8b]),
  async *unpack(file) {
    yield { bytes: (await import("./codecs/gzip.js")).inflate(file) };
  },
  async *pack(bytes) {
    yield* (await import("./codecs/gzip.js")).deflate(bytes);
  },
};

const bzip2: Codec = {
  apiVersion: 1,
  name: "bzip2",
  extensions: [".bz2", ".bzip2"],
  matches: (head) => /^BZh[1-9](1AY&SY|.rE8P)/s.test(asBuffer(head).toString("latin1", 0, 10)),
  async *unpack(file) {
    yield { bytes: (await import("./codecs/bzip2.js")).decompressBzip2(file) };
  },
};

const zip: Codec = {
  apiVersion: 1,
  name: "zip",
  extensions: [".zip"],
  matches: (head) => startsWith(head, [0x50, 0x4b, 3, 4]) || startsWith(head, [0x50, 0x4b, 5, 6]),
  async *unpack(file) {
    yield* (await import("./codecs/zip.js")).unzip(file);
  },
  async *pack(bytes, name) {
    yield* (await import("./codecs/zip-write.js")).zip(bytes, name);
  },
};

const codecs = [gzip, bzip2, zip];

export default [localStore, ...codecs];

export const BUILTINS: readonly PluginReference[] = [
  { kind: "store", names: localStore.schemes, module },
  ...codecs.map(({ name }) => ({ kind: "codec" as const, names: [name], module })),
];
