import type { WriteStream } from "node:tty";
import type { Progress } from "@headrace/core";

const FIRST_DRAW_MILLIS = 300;
const REDRAW_MILLIS = 100;
const BAR_CELLS = 20;

/** One line on a terminal, drawn only for work that takes long enough to wonder about. */
export class ProgressBar {
  readonly #terminal: WriteStream;
  #started: number | undefined;
  #drawn: number | undefined;

  constructor(terminal: WriteStream) {
    this.#terminal = terminal;
  }

  update(progress: Progress): void {
    const now = performance.now();
    this.#started ??= now;
    if (now - this.#started < FIRST_DRAW_MILLIS || now - (this.#drawn ?? 0) < REDRAW_MILLIS) return;
    this.#drawn = now;
    const line = progressLine(progress, (now - this.#started) / 1000);
    this.#terminal.write(`\r${line.slice(0, (this.#terminal.columns || 80) - 1)}\x1b[K`);
  }

  clear(): void {
    if (this.#drawn !== undefined) this.#terminal.write("\r\x1b[K");
    this.#started = this.#drawn = undefined;
  }
}

export function progressLine({ bytesRead, totalBytes, rows }: Progress, seconds: number): string {
  const rate = bytesRead / seconds;
  const done = `${rows.toLocaleString("en-US")} rows  ${(rate / 1e6).toFixed(1)} MB/s`;
  if (!totalBytes || bytesRead === 0) return done;
  const share = Math.min(1, bytesRead / totalBytes);
  const left = Math.ceil(Math.max(0, totalBytes - bytesRead) / rate);
  const bar = "#".repeat(Math.round(share * BAR_CELLS)).padEnd(BAR_CELLS, "-");
  return `[${bar}] ${Math.floor(share * 100)}%  ${done}  ${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")} left`;
}
