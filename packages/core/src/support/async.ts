export type Awaitable<T> = T | Promise<T>;
export type AnyIterable<T> = Iterable<T> | AsyncIterable<T>;

/** Asks for each item while the consumer still works on the one before, so that I/O overlaps with parsing. */
export async function* readAhead<T>(source: AsyncIterable<T>): AsyncGenerator<T> {
  const iterator = source[Symbol.asyncIterator]();
  let pending = handled(iterator.next());
  try {
    for (let item = await pending; !item.done; item = await pending) {
      pending = handled(iterator.next());
      yield item.value;
    }
  } finally {
    await iterator.return?.();
  }
}

/** The longest that work on a thread keeps its timers, signals and messages waiting. */
const TURN_MILLIS = 20;
let turnStart = 0;
/** Not the global one, which a test's fake timers replace with one that never calls back. */
const { setImmediate } = process.getBuiltinModule("node:timers");

/** For loops that never wait by themselves: now and then, lets the event loop have a turn. */
export async function giveWay(): Promise<void> {
  if (Math.abs(Date.now() - turnStart) < TURN_MILLIS) return;
  await new Promise(setImmediate);
  turnStart = Date.now();
}

/** Marks a promise that is awaited later, or never, so that its failure is not taken for an unhandled one. */
export function handled<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined);
  return promise;
}

export async function* asGenerator<T>(source: AnyIterable<T>): AsyncGenerator<T, void> {
  yield* source;
}

export async function gather<T>(source: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of source) all.push(item);
  return all;
}

/** Reads items until `enough` accepts them, and returns them with an iterable that starts again from the first. */
export async function peek<T>(
  source: AnyIterable<T>,
  enough: (items: readonly T[]) => boolean,
): Promise<[readonly T[], AsyncIterableIterator<T>]> {
  const rest = asGenerator(source);
  const seen: T[] = [];
  while (!enough(seen)) {
    const item = await rest.next();
    if (item.done) break;
    seen.push(item.value);
  }
  const replay = [...seen];
  // Not a generator: one that has not started would ignore `return`, and leave the source open.
  const again: AsyncIterableIterator<T> = {
    next: async () => (replay.length > 0 ? { value: replay.shift()! } : rest.next()),
    return: () => rest.return(),
    [Symbol.asyncIterator]: () => again,
  };
  return [seen, again];
}

/** Lets one consumer sleep until a producer has news. */
export class Wakeup {
  #wake: (() => void) | undefined;

  wait(): Promise<void> {
    return new Promise((resolve) => (this.#wake = resolve));
  }

  notify(): void {
    this.#wake?.();
  }
}

/** Calls `onLeave` when a loop over the items is left early, before the source is closed, which may wait for that. */
export function whenLeft<T>(source: AsyncIterable<T>, onLeave: () => void): AsyncIterable<T> {
  return {
    [Symbol.asyncIterator]() {
      const iterator = source[Symbol.asyncIterator]();
      return {
        next: () => iterator.next(),
        async return() {
          onLeave();
          return (await iterator.return?.()) ?? { done: true, value: undefined };
        },
      };
    },
  };
}
