/** The header's fields, then the attributes, all as text. */
export function parseEvent(line: string): Record<string, string> {
  const header = /LEEF:([12]\.0)\|([^|]*)\|([^|]*)\|([^|]*)\|([^|]*)\|(.*)/s.exec(line);
  if (!header) throw new Error("expected LEEF:version|vendor|product|version|event|");
  const [, leefVersion, vendor, product, productVersion, eventId, rest] = header;
  // LEEF 2.0 may name its delimiter, as a character or in hex. Otherwise it is a tab.
  const named = leefVersion === "2.0" ? /^(?:0?x([\da-f]{2,4})|([^|]?))\|/i.exec(rest) : null;
  const delimiter = named?.[1] ? String.fromCharCode(parseInt(named[1], 16)) : named?.[2] || "\t";
  const pairs = rest.slice(named?.[0].length).split(delimiter).filter(Boolean);
  const entries = Object.entries({ leefVersion, vendor, product, productVersion, eventId });
  for (const pair of pairs) {
    const at = pair.indexOf("=");
    if (at < 1) throw new Error("an attribute is not key=value");
    const key = pair.slice(0, at);
    if (entries.some(([earlier]) => earlier === key)) throw new Error("an attribute's name is used twice");
    entries.push([key, pair.slice(at + 1)]);
  }
  return Object.fromEntries(entries);
}
