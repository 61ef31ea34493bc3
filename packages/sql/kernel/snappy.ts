/** The low two bits of the first byte of an element of snappy. */
export const enum Element {
  Literal,
  /** Its distance has 11 bits. */
  NearCopy,
  /** Its distance has 16 bits. */
  Copy,
  /** Its distance has 32 bits. */
  FarCopy,
}
