// Jest runs a test, and all that it imports, in a realm with its own `Error`, `Date` and so on, while Node's modules
// make their values in the main one. `instanceof` knows the classes of one realm, and these checks hold for any.

// Importing the module would load all that it offers lazily, in every thread.
const { types } = process.getBuiltinModule("node:util");

export const isDate: (value: unknown) => value is Date = types.isDate;
export const isBytes: (value: unknown) => value is Uint8Array = types.isUint8Array;
export const isArrayBuffer: (value: unknown) => value is ArrayBuffer = types.isArrayBuffer;
export const isPromise: (value: unknown) => value is Promise<unknown> = types.isPromise;

export function isMap(value: unknown): value is ReadonlyMap<unknown, unknown> {
  return types.isMap(value);
}

/** A `DOMException`, such as the reason of an aborted signal, is an error too, though Node 20 makes it no native one. */
export function isError(value: unknown): value is Error {
  // eslint-disable-next-line no-restricted-syntax -- For objects that only inherit from `Error`.
  return types.isNativeError(value) || value instanceof Error || value instanceof DOMException;
}

/** Whether a value is a typed array of this class, or of one that extends it. */
export function isArrayOf(arrayClass: { readonly name: string }, value: unknown): boolean {
  return types.isTypedArray(value) && value[Symbol.toStringTag] === arrayClass.name;
}
