// Tells a file that only grew from one that was replaced, cut or written over. The inode cannot: copy-and-truncate
// keeps it, and a new file may get that of a deleted one. So a version also has a checksum of the listed bytes.
import { fstatSync, readSync, type Stats } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { crc32 } from "node:zlib";
import type { FileStatus } from "../../plugin/store.js";
import { KIB } from "../../support/bytes.js";
import { machineId } from "../../support/machine.js";
import { fileChanged } from "../changed.js";

/** The checksum covers all of a file that these samples could, and else this many, from its first byte to its last. */
const SAMPLES = 16;
const SAMPLE_BYTES = KIB;
const WHOLE_BYTES = SAMPLES * SAMPLE_BYTES;
/** File systems round their times, some to two seconds. A change this soon after another may leave them as they were. */
export const TICK_MILLIS = 2000;
/** An append sets a file's time before its size. This is how long the size gets to follow. */
const APPEND_MILLIS = 50;

/** What `stat` tells of a file's contents. */
type Stamp = Pick<Stats, "ino" | "size" | "mtimeMs" | "ctimeMs">;

interface Version extends Stamp {
  readonly machine: number;
  readonly checksum?: number;
  /** Whether the file had changed so lately that equal times prove nothing. */
  readonly fresh?: boolean;
}

export function versionOf({ ino, size, mtimeMs, ctimeMs }: Stats): string {
  return JSON.stringify({ machine: machineId(), ino, size, mtimeMs, ctimeMs } satisfies Version);
}

/** Adds the checksum to a listed file's version. */
export function withChecksum(file: FileStatus, descriptor: number): FileStatus {
  const version: Version = JSON.parse(file.version!);
  if (isVirtual(descriptor, version)) return { ...file, size: 0, version: undefined };
  const checksum = checksumOf(descriptor, file.size);
  const fresh = Date.now() - version.ctimeMs < TICK_MILLIS;
  return { ...file, version: JSON.stringify({ ...version, checksum, fresh } satisfies Version) };
}

/** Watches one open file while it is read. */
export class ChangeWatch {
  readonly #path: string;
  readonly #listed: Version;
  /** The file as it was when its bytes were last known to be right. */
  #trusted: Stamp;
  #isDoubted: boolean;

  constructor({ path, version }: FileStatus) {
    this.#path = path;
    this.#listed = JSON.parse(version!);
    this.#trusted = this.#listed;
    this.#isDoubted = this.#listed.fresh ?? false;
  }

  /** Throws unless what has been read so far is of the listed file. */
  async check(descriptor: number): Promise<void> {
    let now = fstatSync(descriptor);
    if (!this.#isDoubted && isSame(now, this.#trusted)) return;
    if (this.#stampProves() && isRewritten(this.#trusted, now)) {
      await setTimeout(APPEND_MILLIS);
      now = fstatSync(descriptor);
    }
    if (!this.#holdsListedBytes(descriptor, now)) throw fileChanged(this.#path, this.#describe(now));
    this.#trusted = now;
    this.#isDoubted = false;
  }

  /** A stamp says nothing on another machine, which may hold a copy, and adds nothing to a checksum of every byte. */
  #stampProves(): boolean {
    const { machine, size, checksum } = this.#listed;
    return machine === machineId() && (checksum === undefined || size > WHOLE_BYTES);
  }

  #holdsListedBytes(descriptor: number, now: Stamp): boolean {
    const { size, checksum } = this.#listed;
    if (now.size < size) return false;
    if (this.#stampProves() && (isRewritten(this.#trusted, now) || isReplaced(this.#trusted, now))) return false;
    return checksum === undefined || checksum === checksumOf(descriptor, size);
  }

  #describe(now: Stamp): string {
    const { machine, ino, size } = this.#listed;
    if (machine === machineId() && now.ino !== ino) return "replaced by another";
    return now.size < size ? `cut from ${size} bytes to ${now.size}` : "written over";
  }
}

function isSame(a: Stamp, b: Stamp): boolean {
  return a.ino === b.ino && a.size === b.size && a.mtimeMs === b.mtimeMs && a.ctimeMs === b.ctimeMs;
}

function isRewritten(before: Stamp, now: Stamp): boolean {
  return now.mtimeMs !== before.mtimeMs && now.size <= before.size;
}

/** Some network file systems give a file a new inode now and then, but they keep its time and size. */
function isReplaced(before: Stamp, now: Stamp): boolean {
  return now.ino !== before.ino && (now.mtimeMs !== before.mtimeMs || now.size !== before.size);
}

const scratch = Buffer.allocUnsafeSlow(WHOLE_BYTES);

function checksumOf(descriptor: number, size: number): number {
  if (size <= WHOLE_BYTES) return crc32(scratch.subarray(0, readSync(descriptor, scratch, 0, size, 0)));
  let length = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    const position = Math.floor((size - SAMPLE_BYTES) * (sample / (SAMPLES - 1)));
    length += readSync(descriptor, scratch, length, SAMPLE_BYTES, position);
  }
  return crc32(scratch.subarray(0, length));
}

/** The files of /proc and /sys state a size of no bytes or of one page, whatever they hold. */
function isVirtual(descriptor: number, listed: Stamp): boolean {
  if (listed.size !== 0 && listed.size !== 4 * KIB) return false;
  const length = readSync(descriptor, scratch, 0, listed.size + 1, 0);
  return length !== listed.size && isSame(fstatSync(descriptor), listed);
}
