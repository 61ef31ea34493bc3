const HEX = Buffer.from("0123456789abcdef");
const [QUOTE, BACKSLASH, MINUS, ZERO] = Buffer.from('"\\-0');
const WORD_BYTES = 8;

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

  /** Copies a literal, or a part of it. Eight bytes of UTF-8 are never a NaN, which a copy might change. */
  literal({ words, length }: Literal, start = 0, end = length): void {
    this.#reserve(end - start + WORD_BYTES);
    const view = this.#view;
    for (let from = start, at = this.#at; from < end; from += WORD_BYTES, at += WORD_BYTES)
      view.setFloat64(at, words.getFloat64(from, true), true);
    this.#at += end - start;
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
    if (value < 0) this.byte(MINUS);
    const size = Math.abs(value);
    if (size >= 1e9) {
      const high = Math.floor(size / 1e9);
      this.integer(high);
      return this.digits(size - 1e9 * high, 9);
    }
    let count = 1;
    for (let bound = 10; bound <= size; bound *= 10) count++;
    this.digits(size, count);
  }

  /** The last `count` digits of a number below 2³¹, with zeros in front if need be. */
  digits(value: number, count: number): void {
    this.#reserve(count);
    const buffer = this.#buffer;
    const start = this.#at;
    for (let rest = value | 0, at = (this.#at += count); at > start;) {
      const tens = (rest / 10) | 0;
      buffer[--at] = ZERO + rest - 10 * tens;
      rest = tens;
    }
  }

  /** `words` is a view of the same bytes as `source`. */
  string(source: Uint8Array, words: DataView, start: number, end: number): void {
    this.#reserve(6 * (end - start) + 2);
    const buffer = this.#buffer;
    const view = this.#view;
    let at = this.#at;
    let from = start;
    buffer[at++] = QUOTE;
    for (; from + 4 <= end; from += 4, at += 4) {
      const word = words.getInt32(from, true);
      if (!isPlain(word)) break;
      view.setInt32(at, word, true);
    }
    for (; from < end; from++) {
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

/** Whether four bytes are all printable ASCII, and none a quote or a backslash. Each term sets an offender's top bit. */
function isPlain(word: number): boolean {
  const outside = word | (word + 0x01010101) | (word - 0x20202020);
  const special = ((word ^ 0x22222222) - 0x01010101) | ((word ^ 0x5c5c5c5c) - 0x01010101);
  return ((outside | special) & 0x80808080) === 0;
}

/** Fixed text, with room behind it so that it can be copied by whole words. */
export interface Literal {
  readonly words: DataView;
  readonly length: number;
}

export function literal(text: string): Literal {
  const bytes = new TextEncoder().encode(text + " ".repeat(WORD_BYTES));
  return { words: new DataView(bytes.buffer), length: bytes.length - WORD_BYTES };
}
