// The numbers that TypeScript and the kernel must agree on. Both compile this file.

/** How deeply values may nest. */
export const MAX_DEPTH = 100;
/** Larger numbers are read as this one, which no schema may use. */
export const MAX_TAG_NUMBER = 0x1ffffff;
/** The kernel knows the names of an ENUMERATED's numbers below this. */
export const NAMED_NUMBERS = 128;

/** What a node does with its value. */
export const enum Op {
  /** A value that nobody wants. */
  Skip,
  /** The contents of a value that is never constructed. */
  Primitive,
  /** The contents of a string, joined if they come in segments. */
  Contents,
  /** The same for a BIT STRING, whose first byte counts its unused bits. */
  Bits,
  /** The whole encoding, header included. */
  Encoding,
  Choice,
  /** An explicit tag, or a whole record, around one value. */
  Wrapper,
  List,
  Sequence,
  Set,
}

export const enum Flag {
  Mandatory = 1,
  /** It fits every tag. */
  Wildcard = 2,
  /** It is decoded by position, so an explicit tag around it cannot be foreseen. */
  Positional = 4,
}

export const enum Problem {
  /** A tag that no member, alternative or element has. */
  Unknown,
  Duplicate,
  /** A value whose form is not that of its type. */
  WrongType,
  /** A mandatory member is absent. */
  Missing,
  /** The bytes are not valid BER. */
  Broken,
}
