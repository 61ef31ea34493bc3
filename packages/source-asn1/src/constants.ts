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

/** So many bytes of ASCII digits are too unlikely as BCD, where every second digit would be a 3. */
export const LEAST_ASCII_DIGITS = 5;
/** A bit for each numbering plan that networks use: unknown, E.164, E.212, national and private. */
export const USUAL_PLANS = 0b11_0100_0011;
/** The top half of an address's first byte, when text follows. */
export const ALPHANUMERIC = 0xd0;

/** What a step of the PER kernel reads. */
export const enum PerStep {
  /** Something that only TypeScript reads. */
  Rare,
  /** The value of another step, within a tag. */
  Inner,
  Null,
  Boolean,
  /** An INTEGER with both bounds. */
  Bounded,
  /** An INTEGER with no lower bound. */
  Number,
  /** Bytes after a length that has no bounds. */
  Bytes,
  Enumerated,
  Octets,
  Bits,
  Text,
  List,
  Sequence,
  Choice,
  /** The value of another step, after its length in bytes. */
  Wrapped,
  /** An open type: the step that an identifier selects, or else the last. */
  Selected,
}

export const enum PerFlag {
  Extensible = 1,
  /** The size is sent as if it had no bounds. */
  OpenSize = 2,
  /** A string is aligned if it has any bits. */
  Aligned = 4,
  /** It is aligned even if it has none. */
  AlwaysAligned = 8,
}

/** For a table or a step that has no identifier. */
export const NO_SLOT = -1;
export const MAX_SLOTS = 1024;
/** An identifier is kept in one word, with its length. */
export const MAX_KEY_BYTES = 7;
