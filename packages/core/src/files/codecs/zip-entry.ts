import { KIB } from "../../support/bytes.js";
import type { ByteWindow } from "../window.js";
import { DESCRIPTOR, DIRECTORY_ENTRY, ENTRY, need, type EntryHeader, type Totals } from "./zip-headers.js";

const READ_BYTES = 16 * KIB;
const SIGNATURE_BYTES = 4;
/** A descriptor has sizes of 8 or 4 bytes, and may lack its signature. The longer forms are tried first. */
const DESCRIPTOR_FORMS = [8, 4].flatMap((width) => [SIGNATURE_BYTES, 0].map((lead) => ({ width, lead })));
/** The longest descriptor, and the signature of the header after it. */
const UNDECIDED_BYTES = 28;

/** The packed bytes of the entry at which a window stands. */
export class PackedEntry {
  /** Known from the header, or else once all has been read. */
  totals: Totals | undefined;
  readonly #window: ByteWindow;
  readonly #start: number;
  #descriptorBytes = 0;

  constructor(window: ByteWindow, { totals }: EntryHeader) {
    this.#window = window;
    this.#start = window.offset;
    this.totals = totals;
  }

  /** Undefined at the end, which leaves the window at the next header. */
  async read(most: number): Promise<Uint8Array | undefined> {
    const window = this.#window;
    if (!this.totals) {
      await window.fill(READ_BYTES);
      await need(window, UNDECIDED_BYTES + 1);
      this.#findDescriptor();
    }
    const left = this.totals && this.#start + this.totals.packedSize - window.offset;
    if (left !== undefined && left <= 0) {
      window.consume(this.#descriptorBytes);
      this.#descriptorBytes = 0;
      return undefined;
    }
    const count = Math.min(most, READ_BYTES, left ?? window.length - UNDECIDED_BYTES);
    const bytes = (await need(window, count)).subarray(0, count);
    window.consume(count);
    return bytes;
  }

  /** Data may hold any signature, as a stored zip does. Only a descriptor also states how far it is from the start. */
  #findDescriptor(): void {
    const { bytes, offset } = this.#window;
    for (let next = bytes.indexOf("PK"); next >= 0 && next + SIGNATURE_BYTES <= bytes.length;) {
      const signature = bytes.readUInt32LE(next);
      for (const { width, lead } of signature === ENTRY || signature === DIRECTORY_ENTRY ? DESCRIPTOR_FORMS : []) {
        const at = next - lead - 4 - 2 * width;
        if (at < 0 || (lead > 0 && bytes.readUInt32LE(at) !== DESCRIPTOR)) continue;
        const [packedSize, size] = [0, 1].map((index) => sizeAt(bytes, at + lead + 4 + index * width, width));
        if (packedSize !== offset + at - this.#start) continue;
        this.totals = { checksum: bytes.readUInt32LE(at + lead), packedSize, size };
        this.#descriptorBytes = next - at;
        return;
      }
      next = bytes.indexOf("PK", next + 1);
    }
  }
}

function sizeAt(bytes: Buffer, at: number, width: number): number {
  return width === 4 ? bytes.readUInt32LE(at) : Number(bytes.readBigUInt64LE(at));
}
