// The numbers that TypeScript and the kernels that write text must agree on. Both compile this file.

/** How a column's values are stored and written. */
export const enum Kind {
  String,
  Struct,
  List,
  /** TypeScript writes each value. */
  Custom,
  Boolean,
  Byte,
  Short,
  Int,
  Long,
  Float,
  Double,
  Decimal,
  Binary,
  Date,
  Timestamp,
}

/** The most bytes that one row may take, as columns or as text. */
export const MAX_ROW_BYTES = 512 << 20;
