import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { crc32 } from "node:zlib";

let known: number | undefined;

/** A number that processes share only if process ids and inode numbers mean the same to them. */
export function machineId(): number {
  known ??= crc32(`${hostname()} ${linuxScope()}`);
  return known;
}

/** Containers may share a host name, and process ids start again after a boot. */
function linuxScope(): string {
  try {
    return `${readFileSync("/proc/sys/kernel/random/boot_id", "latin1")} ${readlinkSync("/proc/self/ns/pid")}`;
  } catch {
    return "";
  }
}
