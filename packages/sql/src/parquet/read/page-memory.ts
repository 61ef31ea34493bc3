import { Fault, MAX_BUFFER_BYTES } from "./constants.js";
import { refusalFor, type ReadKernel } from "./kernel.js";

/** The next page of a column is often a little longer than the last. */
const HEADROOM = 1.125;

/** Some bytes in the kernel's memory. */
export interface Page {
  readonly start: number;
  readonly end: number;
  readonly capacity: number;
}

/** The kernel never frees memory, so that of a finished page is kept here for another. */
export class PageMemory {
  readonly kernel: ReadKernel;
  /** By the power of two that their capacity reaches. */
  readonly #free: Page[][] = Array.from({ length: 33 }, () => []);

  constructor(kernel: ReadKernel) {
    this.kernel = kernel;
  }

  allocate(length: number): Page {
    checkPageSize(length);
    const { start, capacity } = this.#reuse(length) ?? this.#create(Math.ceil(length * HEADROOM));
    return { start, end: start + length, capacity };
  }

  /** A page with these bytes, which must lie outside the kernel. */
  hold(bytes: Uint8Array): Page {
    const page = this.allocate(bytes.length);
    this.kernel.bytes.set(bytes, page.start);
    return page;
  }

  release(page: Page): void {
    this.#free[sizeClass(page.capacity)].push(page);
  }

  #reuse(length: number): Page | undefined {
    const alike = this.#free[sizeClass(length)];
    const index = alike.findLastIndex(({ capacity }) => capacity >= length);
    return index >= 0 ? alike.splice(index, 1)[0] : this.#free[sizeClass(length) + 1].pop();
  }

  #create(capacity: number): Omit<Page, "end"> {
    return { start: this.kernel.wasm.allocatePage(capacity), capacity };
  }
}

export function checkPageSize(length: number): void {
  if (length > MAX_BUFFER_BYTES) throw refusalFor(Fault.TooLarge);
}

function sizeClass(length: number): number {
  return 32 - Math.clz32(length);
}
