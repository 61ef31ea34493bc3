import { Word } from "../constants.js";
import { zoneWords } from "../time/zones.js";

const LEVELS = "trace debug info notice warn warning err error crit critical alert emerg fatal".split(" ");
const FACILITIES = [
  ..."kern kernel user mail daemon auth authpriv syslog cron".split(" "),
  ...Array.from({ length: 8 }, (_, index) => `local${index}`),
];

const capitalised = (word: string): string => word[0].toUpperCase() + word.slice(1);
const meaning = (words: readonly string[], word: Word): [string, Word][] => words.map((text) => [text, word]);

/** Logging libraries write `INFO` where a header has its host, and some collectors `local0.info` or `Local0.Info`. */
const FIXED = [
  ...meaning([...LEVELS, ...LEVELS.map(capitalised), ...LEVELS.map((level) => level.toUpperCase())], Word.Level),
  ...meaning([...FACILITIES, ...FACILITIES.map(capitalised)], Word.Facility),
];

/** The words after the time of a syslog header that are not its host. */
export function headerWords(zoneAbbreviations: readonly string[] | undefined): Map<string, Word> {
  return new Map([...FIXED, ...meaning(zoneWords(zoneAbbreviations), Word.Zone)]);
}
