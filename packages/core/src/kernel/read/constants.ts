// The numbers that this folder and the toolkit's kernel/read must agree on. Both compile this file.

/** What a kernel can make of a table of cells by itself. */
export const enum Form {
  Boolean,
  Int,
  Long,
  Double,
  Date,
  Timestamp,
  String,
  List,
  Struct,
}

/** The 32-bit words of a span of text: a record, or a cell. */
export const enum SpanWord {
  Start,
  End,
  Count,
}

/** The 32-bit words that describe a filled column. Places count from the start of the output. */
export const enum FilledWord {
  Validity,
  Offsets,
  Values,
  ValueBytes,
  /** How many cells have a text that the kernel left to TypeScript. */
  Deferred,
  Count,
}
