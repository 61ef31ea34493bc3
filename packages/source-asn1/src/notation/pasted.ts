// What documents do to a schema: typography, page breaks, and prose between its parts. Offsets stay as they were.

export const INVISIBLE = "\\u00ad\\u200b-\\u200f\\u2060\\ufeff";
export const HYPHENS = "\\u2010\\u2011\\u2012\\u2013\\u2212";
export const DASHES = `${HYPHENS}\\u2014\\u2015`;
export const LIGATURES = "\\ufb00-\\ufb06";

const ANY_INVISIBLE = new RegExp(`[${INVISIBLE}]`, "g");
const ANY_DASH = new RegExp(`[${DASHES}]`, "g");

const MARKED = /^[ \t]*(?:--|[\u2013\u2014]) ?ASN1START\b(?:[^]*?ASN1STOP\b|[^]*)/gm;
const RFC_FOOTER = /^\S.*\[Page \d+\][ \t]*$/gm;
const RFC_HEADER = /^\f?(?:RFC \d+|Internet-Draft) {2}.* \d{4}[ \t]*$/gm;

/** The lines around a page of 3GPP, ETSI or ITU. They are never comments. */
const PDF_MARGIN =
  /^[ \t\f]*(?:3GPP|ETSI|(?:(?!--).){0,60}(?:(?:3GPP|ETSI) T[SR] [\d. -]{5,12} (?:V|version )\d|(?:Rec\. ITU-T|ITU-T Rec\.) [A-Z]\.\d).{0,100})[ \t]*$/gm;

/** A word or a sign as it was before it was typeset. */
export function plainToken(text: string): string {
  if (/^[“”„]/.test(text)) return `"${text.slice(1, -1)}"`;
  return text.replace(ANY_INVISIBLE, "").replace(ANY_DASH, "-").replace(/[‘’]/g, "'").normalize("NFKC");
}

export function withoutPageBreaks(text: string): string {
  return text.includes("[Page ") ? text.replace(RFC_FOOTER, blank).replace(RFC_HEADER, blank) : text;
}

export function withoutPdfMargins(text: string): string {
  return text.replace(PDF_MARGIN, blank);
}

/** Only what stands between `-- ASN1START` and `-- ASN1STOP`. Undefined if the text has no such marks. */
export function markedParts(text: string): string | undefined {
  let kept = "";
  for (const { index, 0: part } of text.matchAll(MARKED)) kept += blank(text.slice(kept.length, index)) + part;
  return kept === "" ? undefined : kept;
}

function blank(text: string): string {
  return text.replace(/[^\r\n]/g, " ");
}
