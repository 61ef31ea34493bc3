// The numbers that the reader and its kernel must agree on. Both compile this file.

/** The most that a page may unpack to, and that one row may take in one column. */
export const MAX_BUFFER_BYTES = 512 << 20;

/** How a page's plain values lie. */
export const enum Storage {
  Bits,
  Word32,
  Word64,
  /** Byte strings of the leaf's one length. */
  Fixed,
  /** Byte strings, each behind its length. */
  Prefixed,
}

/** What makes a stored value one of ours. */
export const enum Conversion {
  None,
  Boolean,
  Byte,
  Short,
  UnsignedByte,
  UnsignedShort,
  UnsignedInt,
  UnsignedLong,
  IntDecimal,
  LongDecimal,
  BytesDecimal,
  HalfFloat,
  Millis,
  /** Rounded down, and counted. */
  Nanos,
  /** Rounded towards 1970. */
  UtcNanos,
  Int96,
}

/** Why the kernel gives up. */
export const enum Fault {
  Compression,
  Levels,
  Values,
  Dictionary,
  TimeRange,
  DecimalRange,
  TooLarge,
}
