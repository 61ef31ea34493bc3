export const DAY_MILLIS = 86_400_000;

/** Only for the years that have four digits. */
export function isoTime(millis: number): string | undefined {
  const text: string | null = new Date(millis).toJSON();
  return text !== null && /^[1-9]\d{3}-/.test(text) ? text : undefined;
}
