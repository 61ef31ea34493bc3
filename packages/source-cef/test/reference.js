// A plain parser of CEF, written from the standard's rules, for the kernel to be compared with.
const KEY = /(?<=^| )(\w[\w.,[\]-]*)=/g;

/** Gives the header fields that were found and the pairs, all as text. */
export function parseLine(line) {
  line = line.replace(/[ \t]+$/, "");
  const marker = /CEF: *(\d+)\|/.exec(line);
  if (!marker) return { header: [], pairs: new Map() };
  const header = [`CEF:${marker[1]}`];
  let rest = line.slice(marker.index + marker[0].length);
  while (header.length < 7 && rest !== "") {
    const field = /^((?:\\.|[^\\|])*)\|/s.exec(rest);
    if (!field && /^[ \t]*\w[\w.,[\]-]*=/.test(rest)) break;
    header.push((field ? field[1] : rest).replace(/\\([\\|])/g, "$1"));
    rest = field ? rest.slice(field[0].length) : "";
  }
  rest = rest.replace(/^[ \t]+/, "");
  const keys = [...rest.matchAll(KEY)];
  const value = (key, next) => rest.slice(key.index + key[0].length, next ? next.index - 1 : undefined);
  const unescape = (text) => text.replace(/\\([\\=|nr])/g, (_, char) => ({ n: "\n", r: "\r" })[char] ?? char);
  return { header, pairs: new Map(keys.map((key, index) => [key[1], unescape(value(key, keys[index + 1]))])) };
}
