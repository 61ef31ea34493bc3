// Thrift's compact protocol. Only the fields that a shape names are built, and a footer's large lists need not be.
import { damaged, NOT_WHOLE, Refusal } from "./errors.js";

const enum Wire {
  Stop,
  True,
  False,
  Byte,
  Short,
  Int,
  Long,
  Double,
  Binary,
  List,
  Set,
  Map,
  Struct,
  Uuid,
}

const MAX_DEPTH = 32;
const MAX_VARINT_BYTES = 10;

/** The bytes ended before the value did. */
export class CutShort extends Refusal {
  constructor() {
    super("CORRUPT_FILE", `${NOT_WHOLE}: its metadata is cut short`);
  }
}

/** How to read a value, and which types on the wire hold one. A field of another type is passed over. */
export interface Shape<T> {
  readonly wires: readonly Wire[];
  read(cursor: Cursor, wire: Wire): T;
}

export type ValueOf<S> = S extends Shape<infer T> ? T : never;

export class Cursor {
  readonly bytes: Uint8Array;
  at = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  byte(): number {
    if (this.at >= this.bytes.length) throw new CutShort();
    return this.bytes[this.at++];
  }

  /** Beyond 2 to the power of 53 it is rounded. */
  varint(): number {
    let value = 0;
    for (let count = 0, factor = 1; count < MAX_VARINT_BYTES; count++, factor *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * factor;
      if (byte < 0x80) return value;
    }
    throw malformed();
  }

  zigzag(): number {
    const folded = this.varint();
    return folded % 2 === 0 ? folded / 2 : -(folded + 1) / 2;
  }

  advance(length: number): void {
    if (length > this.bytes.length - this.at) throw new CutShort();
    this.at += length;
  }

  /** The length of a list whose first byte has been read. */
  listLength(header: number): number {
    return header >> 4 === 15 ? this.varint() : header >> 4;
  }

  /** Passes over a field's value. */
  skip(wire: Wire, depth = 0): void {
    if (depth > MAX_DEPTH) throw malformed();
    if (wire === Wire.True || wire === Wire.False) return;
    if (wire === Wire.Short || wire === Wire.Int || wire === Wire.Long) this.varint();
    else if (wire === Wire.Binary) this.advance(this.varint());
    else if (wire === Wire.Struct) this.#skipStruct(depth);
    else if (wire === Wire.List || wire === Wire.Set) {
      const header = this.byte();
      for (let left = this.listLength(header); left > 0; left--) this.#skipElement(header & 15, depth);
    } else if (wire === Wire.Map) this.#skipMap(depth);
    else if (wire === Wire.Byte) this.advance(1);
    else if (wire === Wire.Double) this.advance(8);
    else if (wire === Wire.Uuid) this.advance(16);
    else throw malformed();
  }

  #skipStruct(depth: number): void {
    for (let header = this.byte(); header !== Wire.Stop; header = this.byte()) {
      if (header >> 4 === 0) this.varint();
      this.skip(header & 15, depth + 1);
    }
  }

  #skipMap(depth: number): void {
    const length = this.varint();
    const wires = length > 0 ? this.byte() : 0;
    for (let left = length; left > 0; left--) {
      this.#skipElement(wires >> 4, depth);
      this.#skipElement(wires & 15, depth);
    }
  }

  /** A boolean takes a byte here, as it does not in a struct. So no element is empty, and a false length runs out. */
  #skipElement(wire: Wire, depth: number): void {
    this.skip(wire === Wire.True || wire === Wire.False ? Wire.Byte : wire, depth + 1);
  }
}

export const flag: Shape<boolean> = { wires: [Wire.True, Wire.False], read: (_, wire) => wire === Wire.True };

export const integer: Shape<number> = { wires: [Wire.Short, Wire.Int, Wire.Long], read: (cursor) => cursor.zigzag() };

export const binary: Shape<Buffer> = {
  wires: [Wire.Binary],
  read(cursor) {
    const length = cursor.varint();
    cursor.advance(length);
    return Buffer.from(cursor.bytes.buffer, cursor.bytes.byteOffset + cursor.at - length, length);
  },
};

export const text: Shape<string> = {
  wires: [Wire.Binary],
  read: (cursor, wire) => binary.read(cursor, wire).toString(),
};

/** The bytes of a struct or a list, to be decoded when it is needed. */
export const encoded: Shape<Uint8Array> = {
  wires: [Wire.Struct, Wire.List],
  read(cursor, wire) {
    const start = cursor.at;
    cursor.skip(wire);
    return cursor.bytes.subarray(start, cursor.at);
  },
};

export function list<T>(element: Shape<T>): Shape<T[]> {
  return {
    wires: [Wire.List],
    read(cursor) {
      const header = cursor.byte();
      const elements: T[] = [];
      for (let left = cursor.listLength(header); left > 0; left--) {
        if (!element.wires.includes(header & 15)) throw malformed();
        elements.push(element.read(cursor, header & 15));
      }
      return elements;
    },
  };
}

/** Each field has its number and its shape. */
export function struct<T>(fields: { [Name in keyof T]: readonly [number, Shape<T[Name]>] }): Shape<Partial<T>> {
  const byNumber: { readonly name: keyof T; readonly shape: Shape<T[keyof T]> }[] = [];
  for (const name in fields) byNumber[fields[name][0]] = { name, shape: fields[name][1] };
  return {
    wires: [Wire.Struct],
    read(cursor) {
      const value: Partial<T> = {};
      let number = 0;
      for (let header = cursor.byte(); header !== Wire.Stop; header = cursor.byte()) {
        const wire = header & 15;
        number = header >> 4 === 0 ? cursor.zigzag() : number + (header >> 4);
        const field = byNumber[number];
        if (field?.shape.wires.includes(wire)) value[field.name] = field.shape.read(cursor, wire);
        else cursor.skip(wire);
      }
      return value;
    },
  };
}

/** Reads a struct or a list. */
export function decode<T>(shape: Shape<T>, from: Uint8Array | Cursor): T {
  return shape.read(from instanceof Cursor ? from : new Cursor(from), shape.wires[0]);
}

function malformed(): Refusal {
  return damaged("its metadata is malformed");
}
