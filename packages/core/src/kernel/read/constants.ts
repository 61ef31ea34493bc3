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
