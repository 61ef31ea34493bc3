// Each reader takes a value that holds no others from PER, and writes its BER contents.
import type { BerWriter } from "../ber-writer.js";
import { ALPHABETS, rangeOf, type Range, type Whole } from "../limits.js";
import type { Definition, Enumerated, Use } from "../model.js";
import { boundedReader, sizedReader, type Bits } from "./per-bits.js";
import { alignmentOf, charactersOf, itemsOf, type Characters } from "./per-rules.js";
import { Unreadable } from "./transcoder.js";

/** The years that have short forms in a DATE, as the first and the last. */
const YEAR_SPANS = [
  [2005, 2020],
  [2021, 2276],
  [1749, 2004],
] as const;

export interface Channel {
  readonly bits: Bits;
  readonly out: BerWriter;
  readonly quirks: boolean;
  /** Hears of an item that a later version of an ENUMERATED added. No contents are written for it. */
  unknownItem(index: number): void;
}

export function leafReader({ limits = {} }: Use, definition: Definition, channel: Channel): () => void {
  const { bits, out } = channel;
  const sizes = rangeOf(limits.sizes);
  switch (definition.kind) {
    case "null":
      return () => {};
    case "boolean":
      return () => out.byte(bits.bit() ? 0xff : 0);
    case "integer":
      return integerReader(rangeOf(limits.values), channel);
    case "enumerated":
      return enumeratedReader(definition, channel);
    case "octets":
      return stringReader(sizes, 8, false, channel, (count) => bits.copy(8 * count, out));
    case "bits":
      return bitStringReader(sizes, channel);
    case "date":
    case "timeOfDay":
    case "dateTime":
      return timeReader(definition.kind, channel);
  }
  const builtIn = "builtIn" in definition ? definition.builtIn : undefined;
  const alphabet = ALPHABETS.get(builtIn);
  if (alphabet)
    return textReader(definition.kind, sizes, charactersOf(rangeOf(limits.alphabet), alphabet, bits.aligned), channel);
  if (builtIn === "TIME" || builtIn === "DURATION") return unsupported(builtIn);
  return () => bits.copyOpen(out);
}

export function unsupported(name: string): () => never {
  return () => {
    throw new Unreadable(`is a ${name}, which is not supported in PER`);
  };
}

function integerReader(values: Range | undefined, { bits, out }: Channel): () => void {
  const readAny = (): void => {
    const start = out.length;
    bits.copyOpen(out);
    if (out.length === start) throw new Unreadable("is a number of 0 bytes");
  };
  let readRoot = readAny;
  if (values && values.low !== -Infinity) {
    const { low, high } = values;
    const readOffset = high === Infinity ? () => bits.unsigned() : boundedReader(bits, sum(high, -low));
    readRoot = () => out.integer(sum(low, readOffset()));
  }
  return values?.extensible ? () => (bits.bit() ? readAny() : readRoot()) : readRoot;
}

function sum(first: Whole, second: Whole): Whole {
  const isExact = typeof first === "number" && typeof second === "number" && Number.isSafeInteger(first + second);
  return isExact ? first + second : BigInt(first) + BigInt(second);
}

function enumeratedReader(definition: Enumerated, { bits, out, unknownItem }: Channel): () => void {
  const { root, added } = itemsOf(definition);
  const readIndex = boundedReader(bits, root.length - 1);
  return () => {
    if (definition.rootCount === undefined || !bits.bit()) return out.integer(root[readIndex() as number]);
    const index = bits.smallNumber();
    if (index < added.length) out.integer(added[index]);
    else unknownItem(index);
  };
}

/** Reads a size and any padding, and has `take` read that many items of `unit` bits. */
function stringReader(
  sizes: Range | undefined,
  unit: number,
  isText: boolean,
  { bits, quirks }: Channel,
  take: (count: number) => void,
): () => void {
  const alignment = alignmentOf(sizes, unit, isText, quirks);
  return sizedReader(bits, sizes, (count) => {
    if (alignment === "always" || (alignment === "unlessEmpty" && count > 0)) bits.align();
    take(count);
  });
}

function bitStringReader(sizes: Range | undefined, channel: Channel): () => void {
  const { bits, out } = channel;
  let lastCount = 0;
  const read = stringReader(sizes, 1, false, channel, (count) => bits.copy((lastCount = count), out));
  return () => {
    const unusedAt = out.length;
    out.byte(0);
    read();
    out.bytes[unusedAt] = -lastCount & 7;
  };
}

function textReader(
  kind: string,
  sizes: Range | undefined,
  { spans, width, isIndexed }: Characters,
  channel: Channel,
): () => void {
  const { bits, out } = channel;
  const codeBytes = kind === "bmpText" ? 2 : kind === "universalText" ? 4 : 1;
  return stringReader(sizes, width, true, channel, (count) => {
    if (width === 0) bits.countFree(count);
    for (let left = count; left > 0; left--) {
      const sent = bits.number(width) as number;
      const code = isIndexed ? codeAt(spans, sent) : sent;
      for (let shift = 8 * (codeBytes - 1); shift >= 0; shift -= 8) out.byte(code >>> shift);
    }
  });
}

function codeAt(spans: Characters["spans"], index: number): number {
  for (const [low, high] of spans) {
    if (index <= high - low) return low + index;
    index -= high - low + 1;
  }
  throw new Unreadable("has a character that is not in its alphabet");
}

function timeReader(kind: "date" | "timeOfDay" | "dateTime", { bits, out }: Channel): () => void {
  const digits = (low: number, high: number): (() => string) => {
    const read = boundedReader(bits, high - low);
    return () => String(low + Number(read())).padStart(2, "0");
  };
  const years = YEAR_SPANS.map(([low, high]) => digits(low, high));
  const anyYear = (): string => {
    const size = bits.length();
    if (size === 0 || size > 2) throw new Unreadable("has a year that is out of range");
    return String(BigInt.asIntN(8 * size, BigInt(bits.short(8 * size)))).padStart(4, "0");
  };
  const date = [(): string => (years[bits.short(2)] ?? anyYear)(), digits(1, 12), digits(1, 31)];
  const time = [digits(0, 24), digits(0, 59), digits(0, 60)];
  const parts = { date, timeOfDay: time, dateTime: [...date, ...time] }[kind];
  return () => out.put(Buffer.from(parts.map((read) => read()).join("")));
}
