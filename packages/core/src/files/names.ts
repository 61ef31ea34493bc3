import { originOf } from "../plugin/store.js";

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function withoutExtension(name: string): string {
  return name.replace(/\.\w+$/, "");
}

export function parentPath(path: string): string {
  return path.slice(0, path.lastIndexOf("/")) || "/";
}

export function childPath(directory: string, name: string): string {
  return directory.endsWith("/") ? directory + name : `${directory}/${name}`;
}

/** Whether nothing is above an absolute path: it is `/`, a drive, a share, or a store's origin. */
export function isRoot(path: string): boolean {
  return /^(?:[a-z]:|\/\/[^/]+\/[^/]+)?\/*$/i.test(path.slice(originOf(path).length));
}

/** Hadoop's rule for names that hold no data. */
export function isHidden(name: string): boolean {
  return name.startsWith(".") || (name.startsWith("_") && !name.includes("=")) || name.endsWith("._COPYING_");
}

/** Whether a directory's name is Hive's `key=value`. */
export function isPartition(name: string): boolean {
  return name.includes("=") && !isHidden(name);
}
