/** Control characters, line separators, and the marks that reorder text on screen. */
const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;
const SHORT_FORMS: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };
const QUOTED_LENGTH = 80;

/** Makes text from data safe for a terminal, and keeps it on one line. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (char) => SHORT_FORMS[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Text from data as it should appear in a message: printable, shortened and in quotes. */
export function quoted(text: string): string {
  if (text.length <= QUOTED_LENGTH) return `"${printable(text)}"`;
  return `"${printable(text.slice(0, QUOTED_LENGTH).replace(/\p{Surrogate}$/u, ""))}…"`;
}
