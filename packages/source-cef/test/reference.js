// A plain parser of CEF, written from the standard's rules and those of docs/cef.md, for the kernel to be compared with.
import { unescape } from "./reference/escapes.js";
import { KEY, STARTS_WITH_KEY, trimEnd } from "./reference/records.js";

const OCTALS = /(?:#01[125])+/;
const PAIR = new RegExp(`(?<=^|[\\0- ])(${KEY.source})=`, "g");

/** Gives the header fields that were found and the pairs, all as text. */
export function parseLine(line, { stripQuotes = false } = {}) {
  line = unwrap(trimEnd(line));
  const marker = /CEF: *(\d+(?:\.\d+)?)\|/.exec(line);
  if (!marker) return { header: [], pairs: new Map(), isMalformed: true };
  const header = [`CEF:${marker[1]}`];
  let rest = line.slice(marker.index + marker[0].length);
  while (header.length < 7 && rest !== "") {
    const field = /^((?:\\.|[^\\|])*)\|/s.exec(rest);
    const isSeverity = header.length === 6;
    const text = field?.[1] ?? rest;
    const isSound = field && (field[0] === rest || STARTS_WITH_KEY.test(rest.slice(field[0].length)));
    const mayHoldPairs = !field || (isSeverity && !isSound && Buffer.byteLength(text) > 9);
    if (mayHoldPairs && STARTS_WITH_KEY.test(text)) break;
    const [, word, pairs] = /^([^ ]*)(.*)$/s.exec(text);
    if (mayHoldPairs && isSeverity && STARTS_WITH_KEY.test(pairs)) {
      header.push(word.replace(/\\([\\|])/g, "$1"));
      rest = rest.slice(word.length + 1);
      break;
    }
    header.push(text.replace(/\\([\\|])/g, "$1"));
    rest = field ? rest.slice(field[0].length) : "";
  }
  const [surplus] = /^(?:\\[^=]|[^\\=])*\|/s.exec(rest) ?? [""];
  const after = rest.slice(surplus.length);
  const isLong = surplus !== "" && (after === "" || STARTS_WITH_KEY.test(after));
  const pairs = parsePairs(dropOctals(isLong ? after : rest), stripQuotes);
  return {
    header,
    pairs: new Map([...pairs].map(([key, value]) => [key, unescape(value)])),
    isMalformed: header.length < 7 || isLong,
  };
}

/** Pairs with blanks between them, as they were written. */
export function parsePairs(text, stripQuotes) {
  text = text.replace(/^[ \t\r\n\0]+/, "");
  const keys = [];
  let quotedUntil = 0;
  for (const key of text.matchAll(PAIR)) {
    if (key.index < quotedUntil) continue;
    keys.push(key);
    const start = key.index + key[0].length;
    const quoted = stripQuotes && /^"(?:\\.|[^\\"])*"(?=[ \t\r\n\0]|$)/s.exec(text.slice(start));
    if (quoted) quotedUntil = start + quoted[0].length;
  }
  const value = (key, next) => text.slice(key.index + key[0].length, next ? next.index - 1 : undefined);
  const strip = (written) => (stripQuotes ? written.replace(/^"(.*)"$/s, "$1") : written);
  return new Map(keys.map((key, index) => [key[1], strip(value(key, keys[index + 1]))]));
}

/** Takes off what a relay put around the event. */
function unwrap(line) {
  const [octals] = /(?<!#01[125])(?:#01[125])+$/.exec(line) ?? [];
  if (octals && /[^ \t\r\n\0]$/.test(line.slice(0, -octals.length))) line = line.slice(0, -octals.length);
  const event = line.search(/CEF: *\d+(?:\.\d+)?\|/);
  const lead = event < 0 ? undefined : beforeOpenQuote(line.slice(0, event));
  const isField = /[,;\t]$|(?:.":|\[)[ \t\r\n\0]*$/.test(lead) || /(?<!")(?:"")*"{1,2}[,;\t]/.test(line.slice(event));
  if (lead !== undefined && !isField && line.endsWith('"')) {
    const inner = line.slice(lead.length + 1, -1);
    line = trimEnd(lead + (/^(?:[^"]|"")*$/.test(inner) ? inner.replaceAll('""', '"') : inner));
  }
  return /^[^|]*message repeated .*\[.*CEF:.*\]$/s.test(line) ? trimEnd(line.slice(0, -1)) : line;
}

/** The text before a quote that is never closed. */
function beforeOpenQuote(text) {
  let open;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === "\\" || (open !== undefined && text.startsWith('""', at))) at++;
    else if (text[at] === '"') open = open === undefined ? at : undefined;
  }
  return open === undefined ? undefined : text.slice(0, open);
}

/** Those before a key go, unless they are a word of their own. */
function dropOctals(text) {
  return text.replace(new RegExp(OCTALS, "g"), (octals, index) => {
    const after = text.slice(index + octals.length);
    const isBeforeBlank = /^[ \t\r\n\0]/.test(after);
    if (!STARTS_WITH_KEY.test(after) || (isBeforeBlank && /[ \t\r\n\0]/.test(text.charAt(index - 1)))) return octals;
    return isBeforeBlank ? "" : "\t";
  });
}
