/** With the start of the command and inference, this leaves the first row within a second. */
const PATIENCE_MILLIS = 600;
/** A download or a decompressor may stall for longer, and then seldom at the end of a line. */
const BULK_PATIENCE_MILLIS = 5000;
/** A pipe that brings this much within the patience is taken for a file on its way. */
const BULK_BYTES = 64 << 10;
const BUSY_LOG_BYTES_PER_MILLI = 2000;
/** Bytes that come this soon were in the pipe while the command started. Up to so much of that time counts as waiting. */
const AT_ONCE_MILLIS = 50;
const MAX_START_MILLIS = 350;
const LF = 0x0a;

/** Tells a live pipe, such as `tail -f` writes to, from one that is going to end. Only time can. */
export class Pace {
  readonly #waitsForBulk: boolean;
  readonly #openedAt = performance.now();
  readonly #busyLog = new BusyLog();
  #bytes = 0;
  /** The last time that the pipe began, or had brought bulk, and its bytes by then. */
  #mark: { readonly time: number; readonly bytes: number } | undefined;
  /** Whether a bulk pipe stands within a line, and when it last went on from there. */
  #isMidLine = false;
  #resumedAt = 0;

  /** With a schema there is nothing to gain by waiting for the end of a pipe, however fast it is. */
  constructor(hasSchema: boolean) {
    this.#waitsForBulk = !hasSchema;
  }

  add(chunk: Uint8Array): void {
    const time = performance.now();
    const bytes = (this.#bytes += chunk.length);
    const wasWaiting = time - this.#openedAt < AT_ONCE_MILLIS;
    this.#mark ??= { time: wasWaiting ? Math.max(0, time - MAX_START_MILLIS) : time, bytes };
    if (this.#waitsForBulk && bytes - this.#mark.bytes >= BULK_BYTES) this.#mark = { time, bytes };
    this.#busyLog.add(chunk, time);
    if (this.#isMidLine) this.#resumedAt = time;
    this.#isMidLine = this.#waitsForBulk && bytes >= BULK_BYTES && chunk.at(-1) !== LF;
  }

  /** How much longer the pipe may keep us waiting. Undefined before its first byte. */
  get millisLeft(): number | undefined {
    if (!this.#mark) return undefined;
    if (this.#busyLog.isFound) return 0;
    const { time } = this.#mark;
    const usual = this.#isMidLine ? Infinity : Math.max(time, this.#resumedAt) + PATIENCE_MILLIS;
    return Math.min(usual, time + BULK_PATIENCE_MILLIS) - performance.now();
  }
}

/** A busy log brings bulk too, but in whole lines and slowly. It is found out after the longer patience. */
class BusyLog {
  #startedAt: number | undefined;
  #bytes = 0;
  /** The chunks that ended a line, less those that did not. */
  #lineEndLead = 0;

  add(chunk: Uint8Array, time: number): void {
    this.#startedAt ??= time;
    this.#bytes += chunk.length;
    this.#lineEndLead += chunk.at(-1) === LF ? 1 : -1;
  }

  get isFound(): boolean {
    const millis = performance.now() - this.#startedAt!;
    return millis > BULK_PATIENCE_MILLIS && this.#lineEndLead > 0 && this.#bytes / millis < BUSY_LOG_BYTES_PER_MILLI;
  }
}
