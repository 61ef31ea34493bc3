// The numbers that TypeScript and the writing kernel must agree on. Both compile this file.

/** How a column's values lie in Arrow, and so how they are stored and ordered in Parquet. */
export const enum Kind {
  Boolean,
  Byte,
  Short,
  Int,
  Long,
  Float,
  Double,
  Decimal32,
  Decimal64,
  Decimal128,
  Bytes,
}

/** The buffers of the column that is being added. */
export const enum Input {
  Validity,
  Offsets,
  Values,
}

/** A level is held in a byte. */
export const MAX_LEVEL = 255;
