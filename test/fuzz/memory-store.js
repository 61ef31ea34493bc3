// Holds each case's files, which spares it the trips to the disk.
const files = new Map();

/** Returns the file's path. */
export function saved(name, content) {
  const path = `memory://fuzz/${name}`;
  files.set(path, Buffer.from(content));
  return path;
}

export const memoryStore = {
  apiVersion: 1,
  name: "memory",
  schemes: ["memory"],
  open: () => ({
    stat: async (path) => files.get(path) && { path, isDirectory: false, size: files.get(path).length, modified: 0 },
    list: async () => [],
    async *read({ path }, start, end) {
      const bytes = new Uint8Array(files.get(path).subarray(start, end));
      if (bytes.length > 0) yield bytes;
    },
  }),
};
