// What the bytes and streams that `load` was given mean for an action.
import { streamsOf } from "../files/given/serve.js";
import type { GivenStream } from "../files/given/stream.js";
import { sizeUnknown } from "../files/given/stream-store.js";
import type { Source } from "../plan/plan.js";
import type { Engine } from "./engine.js";

export function sourceStreams({ inputs }: Source): GivenStream[] {
  return streamsOf(inputs);
}

/** As `explain` names them. Worker threads share memory with this one, and no other runner does. */
export function inputsTiedToThread({ options }: Engine, { inputs = [] }: Source): string[] {
  if (streamsOf(inputs).length > 0) return ["a stream"];
  return inputs.length > 0 && options.runner ? ["bytes in memory"] : [];
}

/** The streams that one action has taken. */
export class Claims {
  readonly #streams: GivenStream[] = [];

  claim(source: Source): void {
    for (const stream of sourceStreams(source)) {
      stream.claim();
      this.#streams.push(stream);
    }
  }

  /** For an action that ran to its end. A provider may have planned nothing for a stream, whose size is given as 0. */
  checkOpened(): void {
    const missed = this.#streams.find(({ wasOpened, size }) => !wasOpened && size === undefined);
    if (missed) throw sizeUnknown(missed.path);
  }

  release(): void {
    for (const stream of this.#streams) stream.release();
  }
}
