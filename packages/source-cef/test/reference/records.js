// Where records end, in plain JavaScript. It knows only the commonest syslog headers.
export const MARKER = /(CEF|LEEF): *(\d+(?:\.\d+)?)\|/;
export const KEY = /\w[\w.,[\]-]*/;
export const STARTS_WITH_KEY = new RegExp(`^[ \\t\\r\\n\\0]*${KEY.source}=`);

const PRIORITY = /<\d{1,3}>/;
const STAMP = /Mar [ \d]\d \d\d:\d\d:\d\d|\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d/;
const OPENING = new RegExp(`^(?:${PRIORITY.source}|(?:${STAMP.source})Z?(?: |$))`);

export const trimEnd = (text) => text.replace(/(?<![ \t\r\n\0])[ \t\r\n\0]+$/, "");

/** The records of a file's text. */
export function splitRecords(text, { multiLine = false, glued = true } = {}) {
  const lines = [""];
  const pieces = text.split(/([\r\n\0])/);
  pieces.forEach((piece, index) => {
    const isBreak = index % 2 === 1;
    const next = pieces[index + 1]?.slice(0, 1024);
    const ends = isBreak && ((piece !== "\0" && !multiLine) || OPENING.test(next) || MARKER.test(next));
    if (ends) lines.push("");
    else lines[lines.length - 1] += piece;
  });
  return (glued ? lines.flatMap(splitGlued) : lines)
    .filter((record) => trimEnd(record) !== "")
    .map((record) => record.replace(/(?<![\r\n\0])[\r\n\0]+$/, ""));
}

function splitGlued(line) {
  // Two whole headers have more pipes than one.
  if (line.split("|").length <= 8) return [line];
  const records = [];
  for (let cut = gluedAt(line); cut !== undefined; cut = gluedAt(line)) {
    records.push(line.slice(0, cut));
    line = line.slice(cut);
  }
  return [...records, line];
}

/** Where a second event plainly starts. */
function gluedAt(line) {
  const markers = [...line.matchAll(new RegExp(MARKER, "g"))];
  const endOf = (marker) => marker.index + marker[0].length;
  for (const [index, marker] of [...markers.entries()].slice(1)) {
    const fields = marker[1] === "CEF" ? 6 : 4;
    const header = new RegExp(`^(?:(?:\\\\.|[^\\\\|]){0,1023}\\|){${fields}}`, "s").exec(line.slice(endOf(marker)));
    const pairs = header ? line.slice(endOf(marker) + header[0].length).slice(0, 256) : "";
    if (/^[^=]*\\=/.test(pairs)) continue;

    const opensQuote = /="(?:[^"]|\\")*$/s.test(line.slice(endOf(markers[0]), marker.index).slice(-1024));
    if (opensQuote && /^(?:\\.|[^\\"]){0,4094}"(?:[ \t\r\n\0]|$)/s.test(line.slice(endOf(marker)))) continue;

    const between = line.slice(endOf(markers[index - 1]), marker.index);
    const value = /(?:[^=|]|=")*$/s.exec(between.slice(-256))[0];
    const syslog = /[a-z\d]$/i.test(between) ? null : (PRIORITY.exec(value) ?? STAMP.exec(value));
    const start = marker.index - (syslog ? value.length - syslog.index : 0);
    const before = line.slice(0, start);
    if (/[\r\n\0]$/.test(before)) return start;
    if (header && index === 1 && /^(?:[^=]*\|)?$/.test(before.slice(endOf(markers[0])))) return start;
    if (!STARTS_WITH_KEY.test(pairs) || !/^\w/.test(pairs)) continue;
    if (/[^\\][a-z\d]$/i.test(before) || (!syslog && /=[\d.:]*\d[ \t]$/.test(between))) return start;
  }
  return undefined;
}
