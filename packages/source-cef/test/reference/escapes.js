// Which backslashes of a value are escapes.
const NAME_START = /[\w.$?{\P{ASCII}]/u;
const WORD_START = /(?:^|[ "'=(])$/;

export function unescape(value) {
  const decoded = isPlainlyUnescaped(value) ? /\\([=|])|\\./gs : /\\([\\=|nr])|\\./gs;
  return value.replace(decoded, (pair, char) => ({ n: "\n", r: "\r" })[char] ?? char ?? pair);
}

function isPlainlyUnescaped(value) {
  const kinds = new Set();
  for (const { 1: next, index } of value.matchAll(/\\(.?)/gsu)) {
    const before = value.slice(0, index);
    if (next === "\\") {
      kinds.add(WORD_START.test(before) && NAME_START.test(value.charAt(index + 2)) ? "share" : "double");
      continue;
    }
    if (next === "n" || next === "r") kinds.add("break");
    else if (next === "t") kinds.add("tab");
    else if (next === "" || next === " " || NAME_START.test(next)) kinds.add("bare");
    if (/(?:^|[ "'=(])[a-z]:$/i.test(before)) kinds.add("drive");
  }
  const text = value.replace(/^[ \t\r\n\0]*"?/, "");
  if (kinds.has("double")) return false;
  const isOnDrive = kinds.has("drive") && /^[a-z]:\\/i.test(text);
  if (isOnDrive || (kinds.has("share") && text.startsWith("\\\\")))
    return kinds.has("bare") || kinds.has("tab") || /\\[^\\ ][a-z\P{ASCII}][^\\ ]*\.[a-z][^\\ .]{1,3}$/u.test(text);
  return kinds.has("bare") && (kinds.has("drive") || kinds.has("share") || !text.includes(" "));
}
