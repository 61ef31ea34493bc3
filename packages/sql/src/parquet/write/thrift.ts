// Thrift's compact protocol, as far as Parquet's metadata needs it.
// No library lets a task write a row group's entry and leave its offsets to be filled in: see group-index.ts.

const enum Wire {
  Stop = 0,
  True = 1,
  False = 2,
  Int = 5,
  Long = 6,
  Binary = 8,
  List = 9,
  Struct = 12,
}

/** A shorter list has its size in its header. */
const LONG_LIST = 15;
const MAX_VARINT_BYTES = 8;

/** A growing buffer. The ids of a struct's fields must rise, by 15 at most. All numbers are whole, from zero. */
export class ThriftWriter {
  #buffer: Buffer;
  #length = 0;
  #lastId = 0;

  constructor(capacity = 1024) {
    this.#buffer = Buffer.allocUnsafeSlow(capacity);
  }

  get length(): number {
    return this.#length;
  }

  get bytes(): Uint8Array {
    return this.#buffer.subarray(0, this.#length);
  }

  raw(bytes: Uint8Array): void {
    this.#reserve(bytes.length);
    this.#buffer.set(bytes, this.#length);
    this.#length += bytes.length;
  }

  /** A struct that is no field: the outermost, or one in a list. */
  struct(writeFields: () => void): void {
    const outerId = this.#lastId;
    this.#lastId = 0;
    writeFields();
    this.#varint(Wire.Stop);
    this.#lastId = outerId;
  }

  /** A number that is no field. The protocol gives the lowest bit to the sign. */
  number(value: number): void {
    this.#varint(2 * value);
  }

  structField(id: number, writeFields: () => void = () => undefined): void {
    this.#field(id, Wire.Struct);
    this.struct(writeFields);
  }

  boolean(id: number, value: boolean): void {
    this.#field(id, value ? Wire.True : Wire.False);
  }

  int(id: number, value: number): void {
    this.#field(id, Wire.Int);
    this.number(value);
  }

  long(id: number, value: number): void {
    this.startLong(id);
    this.number(value);
  }

  /** The value must follow, as a `number`. */
  startLong(id: number): void {
    this.#field(id, Wire.Long);
  }

  binary(id: number, value: Uint8Array): void {
    this.#field(id, Wire.Binary);
    this.#counted(value);
  }

  ints(id: number, values: readonly number[]): void {
    this.#list(id, Wire.Int, values.length);
    for (const value of values) this.number(value);
  }

  binaries(id: number, values: readonly Uint8Array[]): void {
    this.#list(id, Wire.Binary, values.length);
    for (const value of values) this.#counted(value);
  }

  /** That many must follow, each as a `struct`. */
  startStructs(id: number, count: number): void {
    this.#list(id, Wire.Struct, count);
  }

  #field(id: number, wire: Wire): void {
    this.#byte(((id - this.#lastId) << 4) | wire);
    this.#lastId = id;
  }

  #list(id: number, element: Wire, size: number): void {
    this.#field(id, Wire.List);
    this.#byte((Math.min(size, LONG_LIST) << 4) | element);
    if (size >= LONG_LIST) this.#varint(size);
  }

  #counted(value: Uint8Array): void {
    this.#varint(value.length);
    this.raw(value);
  }

  #varint(value: number): void {
    this.#reserve(MAX_VARINT_BYTES);
    for (; value >= 0x80; value = Math.floor(value / 0x80)) this.#buffer[this.#length++] = 0x80 | (value % 0x80);
    this.#buffer[this.#length++] = value;
  }

  #byte(value: number): void {
    this.#reserve(1);
    this.#buffer[this.#length++] = value;
  }

  #reserve(count: number): void {
    if (this.#length + count <= this.#buffer.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.ceil(1.5 * (this.#length + count)));
    larger.set(this.bytes);
    this.#buffer = larger;
  }
}
