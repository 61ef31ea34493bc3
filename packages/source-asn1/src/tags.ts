// A tag is one number: its class in the low two bits, and its number above them.

export const UNIVERSAL = 0;
export const APPLICATION = 1;
export const CONTEXT = 2;
export const PRIVATE = 3;

/** Matches every tag. */
export const ANY_TAG = -1;

export const tagOf = (tagClass: number, number: number): number => number * 4 + tagClass;
export const classOf = (tag: number): number => tag & 3;
export const numberOf = (tag: number): number => tag >> 2;
export const universal = (number: number): number => tagOf(UNIVERSAL, number);

export const SEQUENCE_TAG = universal(16);
export const SET_TAG = universal(17);

/** The universal types: each one's name, tag number, and how it is decoded. Where two share a tag, the first names it. */
export const UNIVERSAL_TYPES = [
  ["BOOLEAN", 1, "boolean"],
  ["INTEGER", 2, "integer"],
  ["BIT STRING", 3, "bits"],
  ["OCTET STRING", 4, "octets"],
  ["NULL", 5, "null"],
  ["OBJECT IDENTIFIER", 6, "oid"],
  ["ObjectDescriptor", 7, "text"],
  ["REAL", 9, "real"],
  ["ENUMERATED", 10, "integer"],
  ["UTF8String", 12, "text"],
  ["RELATIVE-OID", 13, "relativeOid"],
  ["TIME", 14, "text"],
  ["NumericString", 18, "text"],
  ["PrintableString", 19, "text"],
  ["TeletexString", 20, "text"],
  ["T61String", 20, "text"],
  ["VideotexString", 21, "text"],
  ["IA5String", 22, "text"],
  ["UTCTime", 23, "utcTime"],
  ["GeneralizedTime", 24, "generalizedTime"],
  ["GraphicString", 25, "text"],
  ["VisibleString", 26, "text"],
  ["ISO646String", 26, "text"],
  ["GeneralString", 27, "text"],
  ["UniversalString", 28, "universalText"],
  ["BMPString", 30, "bmpText"],
  ["DATE", 31, "date"],
  ["TIME-OF-DAY", 32, "timeOfDay"],
  ["DATE-TIME", 33, "dateTime"],
  ["DURATION", 34, "text"],
  ["OID-IRI", 35, "text"],
  ["RELATIVE-OID-IRI", 36, "text"],
] as const;

export type UniversalType = (typeof UNIVERSAL_TYPES)[number];

export function universalType(tag: number): UniversalType | undefined {
  return UNIVERSAL_TYPES.find(([, number]) => universal(number) === tag);
}

/** As in the notation: `INTEGER`, `[3]`, `[APPLICATION 5]`. */
export function describeTag(tag: number): string {
  const name = tag === SEQUENCE_TAG ? "SEQUENCE" : tag === SET_TAG ? "SET" : universalType(tag)?.[0];
  return name ?? `[${["UNIVERSAL ", "APPLICATION ", "", "PRIVATE "][classOf(tag)]}${numberOf(tag)}]`;
}

/** A universal type's name as a member would have it, such as `octetString`. */
export function camelName(name: string): string {
  if (/[a-z]/.test(name)) return name.replace(/^[A-Z\d]+?(?=[A-Z][a-z])|^[A-Z]/, (start) => start.toLowerCase());
  return name.toLowerCase().replace(/[ -](.)/g, (_, letter: string) => letter.toUpperCase());
}

/** The order of X.680: by class, then by number. */
export function compareTags(first: number, second: number): number {
  return classOf(first) - classOf(second) || numberOf(first) - numberOf(second);
}
