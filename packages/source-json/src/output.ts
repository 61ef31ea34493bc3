const HEX = Buffer.from("0123456789abcdef");
const [QUOTE, BACKSLASH, MINUS, ZERO] = Buffer.from('"\\-0');

/** For each byte: 0 to copy it, else the letter of its escape. Escaping DEL and the C1 controls keeps terminals safe. */
const ESCAPES = new Uint8Array(256).fill(0x75, 0, 0x20);
for (const [char, letter] of Object.entries({
  '"': '"',
  "\\": "\\",
  "\n": "n",
  "\r": "r",
  "\t": "t",
  "\x7f": "u",
  "\xc2": "?",
}))
  ESCAPES[char.charCodeAt(0)] = letter.charCodeAt(0);

/** A growing buffer of JSON, written straight from the bytes and numbers of columns. */
export class Output {
  #buffer: Buffer;
  #view: DataView;
  #at = 0;

  constructor(capacity: number) {
    this.#buffer = Buffer.allocUnsafeSlow(capacity);
    this.#view = new DataView(this.#buffer.buffer);
  }

  get bytes(): Uint8Array {
    return this.#buffer.subarray(0, this.#at);
  }

  byte(byte: number): void {
    this.#reserve(1);
    this.#buffer[this.#at++] = byte;
  }

  /** Replaces the last byte if it is `expected`, and else adds one. */
  close(expected: number, byte: number): void {
    if (this.#buffer[this.#at - 1] === expected) this.#at--;
    this.byte(byte);
  }

  literal({ words, length }: Literal): void {
    this.#reserve(length + 4);
    const view = this.#view;
    for (let index = 0, at = this.#at; index < words.length; index++, at += 4) view.setInt32(at, words[index], true);
    this.#at += length;
  }

  ascii(text: string): void {
    this.#reserve(text.length);
    const buffer = this.#buffer;
    let at = this.#at;
    for (let index = 0; index < text.length; index++) buffer[at++] = text.charCodeAt(index);
    this.#at = at;
  }

  /** A safe integer. */
  integer(value: number): void {
    this.#reserve(17);
    const buffer = this.#buffer;
    if (value < 0) buffer[this.#at++] = MINUS;
    let rest = Math.abs(value);
    for (let bound = 1; bound <= rest || bound === 1; bound *= 10) this.#at++;
    let at = this.#at;
    do {
      const tens = Math.floor(rest / 10);
      buffer[--at] = ZERO + (rest - 10 * tens);
      rest = tens;
    } while (rest > 0);
  }

  string(source: Uint8Array, start: number, end: number): void {
    this.#reserve(6 * (end - start) + 2);
    const buffer = this.#buffer;
    let at = this.#at;
    buffer[at++] = QUOTE;
    for (let from = start; from < end; from++) {
      let byte = source[from];
      let escape = ESCAPES[byte];
      if (escape !== 0 && byte === 0xc2) [byte, escape] = source[from + 1] < 0xa0 ? [source[++from], 0x75] : [byte, 0];
      if (escape === 0) {
        buffer[at++] = byte;
        continue;
      }
      buffer[at++] = BACKSLASH;
      buffer[at++] = escape;
      if (escape !== 0x75) continue;
      buffer.set([ZERO, ZERO, HEX[byte >> 4], HEX[byte & 15]], at);
      at += 4;
    }
    buffer[at++] = QUOTE;
    this.#at = at;
  }

  #reserve(count: number): void {
    if (this.#at + count <= this.#buffer.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * (this.#at + count));
    this.#buffer.copy(larger, 0, 0, this.#at);
    [this.#buffer, this.#view] = [larger, new DataView(larger.buffer)];
  }
}

/** Fixed text, ready to be copied four bytes at a time. */
export interface Literal {
  readonly words: Int32Array;
  readonly length: number;
}

export function literal(text: string): Literal {
  const bytes = Buffer.from(text);
  const words = new Int32Array((bytes.length + 3) >> 2);
  new Uint8Array(words.buffer).set(bytes);
  return { words, length: bytes.length };
}
