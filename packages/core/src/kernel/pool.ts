import { MIB } from "../support/bytes.js";

/** What every kernel exports. */
export interface KernelExports {
  readonly memory: { readonly buffer: ArrayBuffer };
}

/** A variable or a constant that a kernel exports. */
export interface Global {
  readonly value: number;
}

/** The values of the exports whose names are in capitals. */
type Constants<Exports> = { readonly [Name in keyof Exports & Uppercase<string>]: number };

/** Node has WebAssembly, but its typings come only with the DOM's. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: unknown };
};

/** A kernel that grew past this, for some huge value, is not kept. */
const MAX_KEPT_BYTES = 128 * MIB;
const MAX_IDLE = 2;

/** A running kernel. Any call into it may grow its memory and so empty the views, which must then be asked for again. */
export class Kernel<Exports extends KernelExports> {
  readonly wasm: Exports;
  /** Such as where a record's fields lie, which only the kernel's own classes say. */
  readonly constants: Constants<Exports>;
  #bytes = new Uint8Array(0);
  #words = new Int32Array(0);

  constructor(wasm: Exports) {
    this.wasm = wasm;
    const globals = Object.entries(wasm).filter(([name]) => name === name.toUpperCase()) as [string, Global][];
    this.constants = Object.fromEntries(globals.map(([name, { value }]) => [name, value])) as Constants<Exports>;
  }

  /** All its memory. */
  get bytes(): Uint8Array {
    if (this.#bytes.length === 0) this.#bytes = new Uint8Array(this.wasm.memory.buffer);
    return this.#bytes;
  }

  /** All its memory, by 32-bit words. */
  get words(): Int32Array {
    if (this.#words.length === 0) this.#words = new Int32Array(this.wasm.memory.buffer);
    return this.#words;
  }

  /**
   * Copies an array in.
   * @example kernel.put(kernel.wasm.reserveInput(bytes.length), bytes);
   */
  put(address: number, { buffer, byteOffset, byteLength }: ArrayBufferView): void {
    this.bytes.set(new Uint8Array(buffer, byteOffset, byteLength), address >>> 0);
  }

  /**
   * Copies bytes out, into a buffer of their own.
   * @example const bytes = kernel.take(start, end - start);
   */
  take(address: number, length: number): Uint8Array {
    const copy = new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
    copy.set(this.bytes.subarray(address >>> 0, (address >>> 0) + length));
    return copy;
  }
}

/** The instances of one module. Touching fresh memory costs more than filling it, so a thread keeps a few. */
export class KernelPool<Exports extends KernelExports> {
  readonly #readModule: () => Uint8Array;
  readonly #imports: object;
  readonly #idle: Kernel<Exports>[] = [];
  #module: object | undefined;

  /** The module is read and compiled when the first kernel is needed. */
  constructor(readModule: () => Uint8Array, imports: object = {}) {
    this.#readModule = readModule;
    this.#imports = imports;
  }

  /**
   * A kernel for the caller alone. Its memory holds whatever the last user left.
   * @example const kernel = pool.acquire();
   */
  acquire(): Kernel<Exports> {
    return this.#idle.pop() ?? this.create();
  }

  /**
   * A kernel that nobody has used, for a caller that keeps it.
   * @example const { wasm } = pool.create();
   */
  create(): Kernel<Exports> {
    this.#module ??= new WebAssembly.Module(this.#readModule());
    return new Kernel(new WebAssembly.Instance(this.#module, this.#imports).exports as Exports);
  }

  /**
   * Gives a kernel back. The caller must not use it again.
   * @example pool.release(kernel);
   */
  release(kernel: Kernel<Exports>): void {
    if (kernel.bytes.length <= MAX_KEPT_BYTES && this.#idle.length < MAX_IDLE) this.#idle.push(kernel);
  }
}
