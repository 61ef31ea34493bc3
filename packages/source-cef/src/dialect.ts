import type { FixedSlot, Syntax } from "./constants.js";

export const KEY_TYPES = ["string", "int", "long", "double", "timestamp", "boolean"] as const;

export type KeyType = (typeof KEY_TYPES)[number];

/** What sets CEF, LEEF and syslog apart, beside the grammar that the kernel knows by `syntax`. */
export interface Dialect {
  readonly syntax: Syntax;
  /** For messages. */
  readonly title: string;
  /** The columns of the header, in order. */
  readonly headerNames: readonly string[];
  /** The keys that say how to read the other values of their line. */
  readonly lineKeys: ReadonlyMap<string, FixedSlot>;
  /** The times that may lend their year to one that has none. The first is the event's own. */
  readonly eventTimes: readonly string[];
  /** Those that may lend it too, but can be years away from the event. */
  readonly remoteTimes: readonly string[];
  keyType(key: string): KeyType;
  isKey(name: string): boolean;
  /** Whether a key's values are names of users, hosts or files, which hardly ever hold a line break. */
  holdsNames(key: string): boolean;
}
