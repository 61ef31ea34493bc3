// The numbers that TypeScript and the kernel that reads must agree on. Both compile this file.

/** The kinds of value, as flags. */
export const enum Kind {
  Null = 1,
  Boolean = 2,
  Number = 4,
  String = 8,
  Object = 16,
  Array = 32,
  Scalar = Kind.Boolean | Kind.Number | Kind.String,
  Any = Kind.Null | Kind.Scalar | Kind.Object | Kind.Array,
}

/** What the values at one path in the records are for. */
export const enum Role {
  /** Inference looks at them. */
  Evidence,
  /** They are in a column that is not wanted. */
  Unwanted,
  /** The schema has no place for them, so they are lost unless they are hollow. */
  Stray,
  Text,
  /** Any other single value. */
  Value,
  Struct,
  List,
}

/** Records that nest deeper are left to TypeScript. */
export const MAX_USUAL_DEPTH = 32;
