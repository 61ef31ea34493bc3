// Where TypeScript finds the fields of the records here, and how large those are, in 32-bit words.
import { Filled } from "./fill";
import { Span } from "./spans";

export const SPAN_START = offsetof<Span>("start") / 4;
export const SPAN_END = offsetof<Span>("end") / 4;
export const SPAN_WORDS = offsetof<Span>() / 4;

export const FILLED_VALIDITY = offsetof<Filled>("validity") / 4;
export const FILLED_OFFSETS = offsetof<Filled>("offsets") / 4;
export const FILLED_VALUES = offsetof<Filled>("values") / 4;
export const FILLED_VALUE_BYTES = offsetof<Filled>("valueBytes") / 4;
export const FILLED_DEFERRED = offsetof<Filled>("deferred") / 4;
