// A message as bytes. Large arrays lie beside V8's own form of it, so that they are sent and used without a copy.
import { Deserializer, Serializer } from "node:v8";
import { ARRAY_CLASSES } from "@headrace/core/sql";

/** A smaller array costs less to copy than to send by itself. */
const LARGE_BYTES = 4096;
/** Enough for any typed array. */
const ALIGNMENT = 8;
const PADDING = new Uint8Array(ALIGNMENT);
/** In place of the offset of an array that lies within V8's bytes. */
const INLINE = -1;

export interface Encoded {
  /** The large arrays, each padded, then V8's bytes. The arrays are the message's own. */
  readonly parts: readonly Uint8Array[];
  /** Where V8's bytes begin. */
  readonly arrayBytes: number;
  readonly totalBytes: number;
}

export function encode(message: unknown): Encoded {
  const encoder = new Encoder();
  encoder.writeHeader();
  encoder.writeValue(message);
  const rest = encoder.releaseBuffer();
  const { arrays, arrayBytes } = encoder;
  return { parts: [...arrays, rest], arrayBytes, totalBytes: arrayBytes + rest.length };
}

/** The large arrays of the result are views of `bytes`, which must start their buffer. */
export function decode(bytes: Uint8Array, arrayBytes: number): unknown {
  const decoder = new Decoder(bytes, arrayBytes);
  decoder.readHeader();
  return decoder.readValue();
}

class Encoder extends Serializer {
  readonly arrays: Uint8Array[] = [];
  arrayBytes = 0;

  constructor() {
    super();
    // Node documents this method, and its types lack it.
    (
      this as unknown as { _setTreatArrayBufferViewsAsHostObjects(on: boolean): void }
    )._setTreatArrayBufferViewsAsHostObjects(true);
  }

  _writeHostObject(array: ArrayBufferView): void {
    // By name, since in Jest an array may be of another realm.
    const className = (array as Uint8Array)[Symbol.toStringTag];
    const kind = ARRAY_CLASSES.findIndex(({ name }) => name === className);
    if (kind < 0) throw new TypeError(`${array.constructor.name} cannot be sent.`);
    const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    const isLarge = bytes.length >= LARGE_BYTES;
    this.writeUint32(kind);
    this.writeDouble(bytes.length);
    this.writeDouble(isLarge ? this.arrayBytes : INLINE);
    if (!isLarge) return this.writeRawBytes(bytes);
    const padding = (ALIGNMENT - (bytes.length % ALIGNMENT)) % ALIGNMENT;
    this.arrays.push(bytes, PADDING.subarray(0, padding));
    this.arrayBytes += bytes.length + padding;
  }
}

class Decoder extends Deserializer {
  readonly #buffer: ArrayBuffer;

  constructor(bytes: Uint8Array, arrayBytes: number) {
    super(bytes.subarray(arrayBytes));
    this.#buffer = bytes.buffer as ArrayBuffer;
  }

  _readHostObject(): ArrayBufferView {
    const Class = ARRAY_CLASSES[this.readUint32()];
    const byteLength = this.readDouble();
    const offset = this.readDouble();
    if (offset === INLINE) return new Class(new Uint8Array(this.readRawBytes(byteLength)).buffer);
    return new Class(this.#buffer, offset, byteLength / Class.BYTES_PER_ELEMENT);
  }
}
