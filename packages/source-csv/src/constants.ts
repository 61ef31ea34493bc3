// The numbers that TypeScript and the kernel must agree on. Both compile this file.

/** The texts that options give a meaning. One that is empty is not in use. */
export const enum Mark {
  Separator,
  Quote,
  Escape,
  /** Empty for LF and CR. */
  LineEnd,
  Comment,
  Null,
  Count,
}

/** The values other than numbers that inference may pass over. */
export const enum Plain {
  Boolean,
  Date,
  Timestamp,
}
