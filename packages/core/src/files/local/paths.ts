// From what users write to the paths of this machine. Each function takes the platform's rules, so that those of
// Windows can be tested anywhere.
import { lstatSync, realpathSync, type Stats } from "node:fs";
import nodePath, { type PlatformPath } from "node:path";
import { HeadraceError } from "../../support/errors.js";

const FILE_URL = /^file:\/\/([^/]*)(.*)$/is;
const DRIVE = /^[a-z]:$/i;

/** The absolute path that a path or a `file://` URL stands for. */
export function nativePath(path: string, platform: PlatformPath = nodePath): string {
  const [, host, rest] = FILE_URL.exec(path) ?? [];
  const plain = host === undefined ? path : fromUrl(host, rest, platform);
  if (plain.includes("\0")) {
    throw new HeadraceError("INVALID_ARGUMENT", "a path cannot hold a zero byte. Remove it.", {
      place: { file: path },
    });
  }
  if (!isWindows(platform)) return platform.resolve(withLinksBeforeDots(plain));
  // What is left of `C:/logs` without its last name is the drive's root, not the working directory on that drive.
  return platform.resolve(DRIVE.test(plain) ? `${plain}/` : plain);
}

/** A path with `/` between its names, as stores and globs have it. Only on Windows is a backslash a separator. */
export function withSlashes(path: string, platform: PlatformPath = nodePath): string {
  return isWindows(platform) ? path.replaceAll("\\", "/") : path;
}

/** Whether `inner` is `outer`, or lies below it. Both are absolute. */
export function holds(outer: string, inner: string, platform: PlatformPath = nodePath): boolean {
  const way = platform.relative(outer, inner);
  return way.split(platform.sep)[0] !== ".." && !platform.isAbsolute(way);
}

function isWindows(platform: PlatformPath): boolean {
  return platform.sep === "\\";
}

/** To the system `link/..` is above what the link leads to, and not the directory that holds the link. */
function withLinksBeforeDots(path: string): string {
  const names = path.split("/");
  const last = names.lastIndexOf("..");
  const isAfterLink = (_: string, end: number): boolean =>
    end < last && (statsOf(names.slice(0, end + 1).join("/"))?.isSymbolicLink() ?? false);
  if (!names.some(isAfterLink)) return path;
  const upward = names.slice(0, last + 1).join("/");
  return statsOf(upward) ? [realpathSync.native(upward), ...names.slice(last + 1)].join("/") : path;
}

function fromUrl(host: string, rest: string, platform: PlatformPath): string {
  if (!isWindows(platform)) return decodeNames(rest || "/", platform);
  if (DRIVE.test(host)) return decodeNames(host + rest, platform);
  const isShare = host !== "" && host.toLowerCase() !== "localhost";
  return decodeNames(isShare ? `//${host}${rest}` : rest.replace(/^\/(?=[a-z]:)/i, ""), platform);
}

/** Undoes a URL's escapes, except in a name that exists as it is written, such as Hive's `time=10%3A00`. */
function decodeNames(path: string, platform: PlatformPath): string {
  const names: string[] = [];
  for (const name of path.split("/")) {
    const isRaw = !name.includes("%") || statsOf([...names, name].join("/")) !== undefined;
    names.push(isRaw ? name : decodeName(name, platform));
  }
  return names.join("/");
}

/** A name whose escapes are broken, or hide a separator, was not made by encoding. */
function decodeName(name: string, platform: PlatformPath): string {
  try {
    const decoded = decodeURIComponent(name);
    return decoded.includes("/") || decoded.includes(platform.sep) ? name : decoded;
  } catch {
    return name;
  }
}

function statsOf(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
